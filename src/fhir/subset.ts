import { asList, asObject, asObjects, compact, type Resource } from './json.js';
import { containedIn, reachedFrom } from './lift/references.js';
import { datatypeOfSuffix } from './model/shapes.js';
import { unreadable } from './outcome.js';

interface Outline {
  /** Elements that no subset leaves out: those that are required, and modifiers. */
  essential: string;
  summary: string;
}

const published = 'url identifier version name title experimental date publisher contact useContext jurisdiction';
const described = `${published} description effectivePeriod`;

/** The 2016 drafts keep in `moduleMetadata` what later versions have inline. */
const ofModule: Outline = { essential: 'status', summary: `${described} moduleMetadata` };

/** As R4 marks them, with the older names of the same elements. CQL's model infos do not say. */
const outlines: Record<string, Outline> = {
  PlanDefinition: { essential: 'status', summary: `${described} type` },
  ActivityDefinition: { essential: 'status doNotPerform', summary: `${described} kind code` },
  Library: { essential: 'status type', summary: `${described} content moduleMetadata document` },
  ValueSet: { essential: 'status', summary: `${published} immutable` },
  CodeSystem: {
    essential: 'status content',
    summary: `${published} caseSensitive valueSet hierarchyMeaning compositional versionNeeded supplements count filter
      property`,
  },
  StructureDefinition: {
    essential: 'url name status kind abstract type',
    summary: `${published} keyword fhirVersion context contextInvariant baseDefinition derivation`,
  },
  OperationDefinition: {
    essential: 'name status kind code system type instance',
    summary: `${published} affectsState base resource`,
  },
  ModuleMetadata: { ...ofModule, essential: 'status type' },
  GuidanceResponse: { essential: 'module status', summary: 'requestIdentifier requestId identifier' },
  AuditEvent: { essential: 'type recorded agent source', summary: 'subtype action outcome outcomeDesc purposeOfEvent' },
};

const always = 'resourceType id meta implicitRules modifierExtension';

const subsetted = { system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' };

/** Whether a key is one of the elements: itself, its extensions (`_name`), or a form of its choice. */
const among = (names: string[]) => (key: string) => {
  const own = key.replace(/^_/, '');
  return names.some((name) => own === name || (own.startsWith(name) && datatypeOfSuffix(own.slice(name.length))));
};

function only(resource: Resource, wanted: (outline: Outline) => string): Resource {
  const outline = outlines[resource.resourceType] ?? ofModule;
  const isKept = among(`${always} ${outline.essential} ${wanted(outline)}`.trim().split(/\s+/));
  const kept = Object.fromEntries(Object.entries(resource).filter(([key]) => isKept(key)));
  const contained = kept.contained ?? reachedFrom(kept, containedIn(resource));
  return compact({ resourceType: resource.resourceType, ...kept, contained });
}

/** An attachment is in a Library's summary, and its data is not. */
function withoutData(resource: Resource): Resource {
  if (resource.resourceType !== 'Library') return resource;
  const document = asObject(resource.document);
  return compact({
    ...resource,
    content: asObjects(resource.content).map(({ data: _, ...attachment }) => attachment),
    document: document && { ...document, data: undefined },
  });
}

const summaries = new Map<string, ((resource: Resource) => Resource) | undefined>([
  ['true', (resource) => withoutData(only(resource, ({ summary }) => summary))],
  ['text', (resource) => only(resource, () => 'text')],
  ['data', ({ text: _, ...resource }) => resource],
  ['count', undefined],
  ['false', undefined],
]);

function marked(resource: Resource): Resource {
  const { resourceType, id, meta, ...rest } = resource;
  const held = asObject(meta);
  const others = asList(held?.tag).filter((tag) => asObject(tag)?.code !== subsetted.code);
  return { resourceType, id, meta: { ...held, tag: [...others, subsetted] }, ...rest };
}

/** What `_summary` and `_elements` leave of a resource (search.html#summary). */
export function subsetOf(query: URLSearchParams): (resource: Resource) => Resource {
  const summary = query.get('_summary') || 'false';
  if (!summaries.has(summary))
    throw unreadable(`_summary must be one of ${[...summaries.keys()].join(', ')}, not "${summary}".`);
  const elements = query.getAll('_elements').flatMap((list) =>
    list
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  );
  const nested = elements.find((name) => !/^[a-z]\w*(\[x\])?$/.test(name));
  if (nested !== undefined) throw unreadable(`_elements takes the names of top-level elements, not "${nested}".`);

  const summarise = summaries.get(summary);
  if (summarise && elements.length > 0) throw unreadable('Give _summary or _elements, not both.');
  if (summarise) return (resource) => marked(summarise(resource));
  const names = elements.join(' ').replaceAll('[x]', '');
  return elements.length > 0 ? (resource) => marked(only(resource, () => names)) : (resource) => resource;
}
