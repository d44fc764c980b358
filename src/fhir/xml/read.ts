import type { Dialect } from '../dialect.js';
import type { Json, JsonObject, Resource } from '../json.js';
import type { Edition } from '../model/editions.js';
import { describeValue, isPrimitive, parsePrimitive, primitiveFault } from '../model/primitives.js';
import {
  closestAttempt,
  fieldOf,
  shapeOf,
  shapesOf,
  unknownElement,
  type Field,
  type Kind,
  type Shape,
} from '../model/shapes.js';
import { errorIssue, FhirError } from '../outcome.js';
import { foreignElement, narrativeText } from './narrative.js';
import { fhirNamespace, parseXml, placeOf, xhtmlNamespace, type XmlElement, type XmlFault } from './tree.js';

const mostFaultsReported = 20;

/** What chooses its own edition: a resource, or the value of an extension or a parameter. It is read `into` an object. */
interface Unit {
  kind: Kind;
  type: string;
  element: XmlElement;
  path: string;
  into: JsonObject;
}

/** `alsoInJson` marks an unknown element or a malformed value, which is kept as the same fault would be in JSON. */
type Fault = XmlFault & { alsoInJson?: boolean };

/**
 * Reads FHIR XML into FHIR JSON, each resource by the first dialect that has a place for all of it.
 * `lenient` is for a patient's data, which is judged when the logic reads it, whatever format it came in.
 */
export function readXml(text: string, preferred?: Dialect, lenient = false): Resource {
  const { root, fault } = parseXml(text);
  const faults: Fault[] = fault ? [fault] : [];
  const resource = { resourceType: root?.name ?? '' };
  if (root && root.namespace !== fhirNamespace) {
    faults.push({ message: wrongNamespace(root, fhirNamespace), offset: root.offset, path: root.name });
  } else if (root) {
    readUnit({ kind: 'resource', type: root.name, element: root, path: root.name, into: resource }, preferred, faults);
  }
  const refused = faults.filter(({ alsoInJson }) => !(lenient && alsoInJson));
  if (refused.length === 0) return resource;
  const issues = refused
    .sort((one, other) => one.offset - other.offset)
    .slice(0, mostFaultsReported)
    .map(({ message, offset, path }) => errorIssue('structure', `At ${placeOf(text, offset)}: ${message}`, path));
  throw new FhirError('unreadable', issues);
}

/** The root element, read without going past its start tag; undefined when the text is not XML. */
export function rootOfXml(text: string): { name: string; namespace: string } | undefined {
  const { root } = parseXml(text, 'root tag');
  return root && { name: root.name, namespace: root.namespace };
}

function readUnit(unit: Unit, preferred: Edition | undefined, faults: Fault[]): void {
  const reading = closestAttempt(shapesOf(unit.kind, unit.type, preferred), (shape) => new Reading(shape, unit));
  if (!reading) {
    faults.push({
      message: `"${unit.type}" is not a FHIR resource type.`,
      offset: unit.element.offset,
      path: unit.path,
    });
    return;
  }
  Object.assign(unit.into, reading.result);
  for (const fault of reading.faults) faults.push(fault);
  for (const nested of reading.nested) readUnit(nested, reading.shape.edition, faults);
}

function wrongNamespace({ name, namespace }: XmlElement, expected: string): string {
  return `<${name}> must be in the namespace ${expected}, but is in ${namespace === '' ? 'none' : namespace}.`;
}

/** With no model to go by, an element is a list if it repeats, and a value is text unless it is true or false. */
function addUntyped(into: JsonObject, { name, attributes, children }: XmlElement): void {
  // These would not be elements in JSON.
  if (name === 'resourceType' || name.startsWith('_')) return;
  const members: JsonObject = Object.fromEntries(attributes);
  for (const child of children) if (typeof child !== 'string') addUntyped(members, child);
  const written = attributes.get('value');
  const value = written === undefined ? members : parsePrimitive('boolean', written);
  const earlier = Object.hasOwn(into, name) ? into[name] : undefined;
  if (Array.isArray(earlier)) earlier.push(value);
  else into[name] = earlier === undefined ? value : [earlier, value];
}

/** One element's JSON: its value and, for a primitive, its id and extensions. */
interface Occurrence {
  value: Json;
  extras?: JsonObject;
}

/** One unit read by one edition. Nested units are set aside until the edition is chosen. */
class Reading {
  readonly faults: Fault[] = [];
  readonly nested: Unit[] = [];
  readonly result: JsonObject;
  placed = 0;

  constructor(
    readonly shape: Shape,
    { element, path }: Unit,
  ) {
    this.result = this.#object(shape, element, path);
  }

  #fault(message: string, { offset }: XmlElement, path: string, alsoInJson = false): void {
    this.faults.push({ message, offset, path, alsoInJson });
  }

  /** The child elements. FHIR has no text between tags. */
  #children(element: XmlElement, path: string): XmlElement[] {
    const text = element.children.find((child) => typeof child === 'string' && /\S/.test(child));
    if (typeof text === 'string') {
      const message = `<${element.name}> holds the text ${describeValue(text.trim())}; values go in a value attribute.`;
      this.#fault(message, element, path);
    }
    return element.children.filter((child) => typeof child !== 'string');
  }

  #object(shape: Shape, element: XmlElement, path: string): JsonObject {
    const object: JsonObject = {};
    for (const [name, value] of element.attributes) {
      const field = shape.fields.get(name);
      if (field?.attribute) object[name] = this.#primitive(field.type, value, element, `${path}.${name}`);
      else if (name !== 'value' || shape.type !== 'Element') {
        this.#fault(`<${element.name}> (${shape.type}) takes no attribute "${name}".`, element, path);
      }
    }
    for (const { field, elements } of this.#byField(shape, element, path, object)) {
      const read = elements.map((child, index) =>
        this.#occurrence(field, child, `${path}.${field.name}${field.list ? `[${index}]` : ''}`),
      );
      const put = (name: string, values: Json[]) => {
        if (values.some((value) => value !== null)) object[name] = field.list ? values : values[0];
      };
      const values = read.map(({ value }) => value);
      const extras = read.map((each) => each.extras ?? null);
      put(field.name, values);
      put(`_${field.name}`, extras);
    }
    return object;
  }

  /** What has no field goes `into` the object as it stands. */
  #byField(
    shape: Shape,
    parent: XmlElement,
    path: string,
    into: JsonObject,
  ): Iterable<{ field: Field; elements: XmlElement[] }> {
    const groups = new Map<string, { field: Field; elements: XmlElement[] }>();
    for (const child of this.#children(parent, path)) {
      const refuse = (message: string) => this.#fault(message, child, `${path}.${child.name}`);
      const field = fieldOf(shape, child.name);
      const namespace = field?.type === 'xhtml' ? xhtmlNamespace : fhirNamespace;
      const key = field?.choice === undefined ? child.name : `${field.choice}[x]`;
      const group = groups.get(key);
      if (child.namespace !== namespace) refuse(wrongNamespace(child, namespace));
      else if (!field) {
        this.#fault(unknownElement(shape, child.name), child, `${path}.${child.name}`, true);
        addUntyped(into, child);
      } else if (field.attribute) refuse(`"${field.name}" is written as an attribute here.`);
      else if (!group) groups.set(key, { field, elements: [child] });
      else if (field.list) group.elements.push(child);
      else refuse(`${key} takes one value, and has one already.`);
    }
    return groups.values();
  }

  #occurrence({ type, open }: Field, element: XmlElement, path: string): Occurrence {
    if (type === 'xhtml') return { value: this.#narrative(element, path) };
    if (type === 'Resource') return { value: this.#resource(element, path) };
    if (isPrimitive(type)) return this.#primitiveElement(type, element, path);
    if (!element.attributes.has('value')) this.placed++;
    const shape = open ? undefined : shapeOf(this.shape.edition, type);
    if (shape) return { value: this.#object(shape, element, path) };
    const into = {};
    this.nested.push({ kind: 'datatype', type, element, path, into });
    return { value: into };
  }

  #primitiveElement(type: string, element: XmlElement, path: string): Occurrence {
    const written = element.attributes.get('value');
    const value = written === undefined ? null : this.#primitive(type, written, element, path);
    if (written !== undefined && element.attributes.size === 1 && element.children.length === 0) return { value };
    const faultsBefore = this.faults.length;
    const shape = shapeOf(this.shape.edition, 'Element');
    const extras = shape && this.#object(shape, element, path);
    if (extras && Object.keys(extras).length > 0) return { value, extras };
    if (value === null && this.faults.length === faultsBefore) {
      this.#fault(`<${element.name}> needs a value attribute or an extension.`, element, path);
    }
    return { value };
  }

  #primitive(type: string, written: string, element: XmlElement, path: string): Json {
    const value = parsePrimitive(type, written);
    const fault = primitiveFault(type, value);
    if (fault !== undefined) this.#fault(fault, element, path, true);
    this.placed++;
    return value;
  }

  #narrative(div: XmlElement, path: string): string {
    const foreign = foreignElement(div);
    if (foreign) this.#fault(`<${foreign.name}> uses a namespace other than XHTML's.`, foreign, path);
    return narrativeText(div);
  }

  #resource(holder: XmlElement, path: string): Json {
    const [element, ...others] = this.#children(holder, path);
    if (!element || others.length > 0 || holder.attributes.size > 0) {
      this.#fault(`<${holder.name}> must hold exactly one resource, and nothing else.`, holder, path);
      return null;
    }
    if (element.namespace !== fhirNamespace) {
      this.#fault(wrongNamespace(element, fhirNamespace), element, path);
      return null;
    }
    const into = { resourceType: element.name };
    this.nested.push({ kind: 'resource', type: element.name, element, path, into });
    this.placed++;
    return into;
  }
}
