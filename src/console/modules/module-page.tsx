import { Badge, Button, Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Link, useParams } from 'react-router';
import {
  librariesIn,
  pageOf,
  readArtifact,
  readRequirements,
  setStatus,
  type Artifact,
  type Tagged,
} from '../api/knowledge';
import { number, objects, text, texts, type JsonObject, type Resource } from '../fhir/json';
import { conceptText, dateText, joined } from '../fhir/words';
import { State } from '../parts/badges';
import { Confirm } from '../parts/confirm';
import { Disclosure, Json } from '../parts/disclosure';
import { Markdown } from '../parts/markdown';
import { Facts, Page, PageLink, Panel, Rows } from '../parts/page';
import { Empty, Loaded } from '../parts/states';
import { Findings } from './findings';
import { Versions } from '../parts/versions';
import { WebLink } from '../parts/web-link';
import { triggersOf } from './triggers';

function About({ module: { resource, metadata, type } }: { module: Artifact }) {
  const [description, usage] = [text(metadata, 'description'), text(metadata, 'usage')];
  const [start, end] = ['start', 'end'].map((side) => dateText(text(metadata, `effectivePeriod.${side}`)));
  const sources = objects(metadata, 'relatedResource', 'relatedArtifact');
  return (
    <Panel title="About">
      {description && <Markdown>{description}</Markdown>}
      <Facts
        of={{
          Triggers: triggersOf(resource).join(', ') || 'None: it runs only when it is called',
          Form: type,
          URL: text(metadata, 'url'),
          Publisher: text(metadata, 'publisher'),
          Topics: joined(objects(metadata, 'topic').map(conceptText), ', '),
          'In effect': joined([start && `from ${start}`, end && `until ${end}`], ' '),
        }}
      />
      <div>
        {usage && (
          <Disclosure summary="Notes on its use">
            <Markdown>{usage}</Markdown>
          </Disclosure>
        )}
        {sources.length > 0 && (
          <Disclosure summary="Sources">
            {sources.map((source, index) => (
              <Text key={index} size="sm" mb={6}>
                <WebLink url={text(source, 'url', 'document.url')}>
                  {text(
                    source,
                    'document.title',
                    'display',
                    'citation',
                    'url',
                    'document.url',
                    'resource.reference',
                    'resource',
                  )}
                </WebLink>
              </Text>
            ))}
          </Disclosure>
        )}
        <Disclosure summary="The resource">
          <Json value={resource} />
        </Disclosure>
      </div>
    </Panel>
  );
}

function Parameters({ declared }: { declared: JsonObject[] }) {
  const rows = declared.map((held) => [
    <b>{text(held, 'name')}</b>,
    text(held, 'use'),
    text(held, 'type'),
    `${number(held, 'min') ?? 0}..${text(held, 'max') ?? '*'}`,
    text(held, 'documentation'),
  ]);
  return (
    <Panel title="Parameters">
      {rows.length > 0 ? (
        <Rows label="List of parameters" head={['Name', 'Use', 'Type', 'Count', 'Meaning']} rows={rows} />
      ) : (
        <Empty>It has no parameters.</Empty>
      )}
    </Panel>
  );
}

function filterText(requirement: JsonObject): string {
  const codes = objects(requirement, 'codeFilter').map((filter) => {
    const members = texts(filter, 'valueSet', 'code.code').join(', ');
    return `${text(filter, 'path', 'searchParam')} in ${members}`;
  });
  return (
    joined([...codes, ...texts(requirement, 'dateFilter.path').map((path) => `${path} within a period`)], ' and ') ||
    'All'
  );
}

function Requirements({ requirements }: { requirements: Resource }) {
  const needs = objects(requirements, 'dataRequirement');
  const rows = [...new Set(texts(needs, 'type'))].map((type) => [
    <b>{type}</b>,
    [...new Set(needs.filter((need) => need.type === type).map(filterText))].map((filter) => (
      <div key={filter}>{filter}</div>
    )),
  ]);
  const libraries = librariesIn(requirements);
  return (
    <>
      {rows.length > 0 ? (
        <Rows label="List of data requirements" head={['Resource', 'Which']} rows={rows} />
      ) : (
        <Empty>It reads no patient data.</Empty>
      )}
      {libraries.length > 0 && (
        <Facts
          of={{
            Libraries: (
              <Group gap="4px 16px">
                {libraries.map((id) => (
                  <PageLink key={id} to={pageOf({ type: 'Library', id })}>
                    {id}
                  </PageLink>
                ))}
              </Group>
            ),
          }}
        />
      )}
    </>
  );
}

function Module({ module }: { module: Tagged }) {
  const { title, version, status, path, metadata, resource } = module;
  const requirements = useQuery({ queryKey: ['requirements', path], queryFn: () => readRequirements(module) });
  const lead = (
    <Group gap="xs" mt={4}>
      <State code={status} />
      {metadata.experimental === true && <Badge color="yellow">Experimental</Badge>}
      {version && `Version ${version}`}
    </Group>
  );
  const actions = (
    <>
      <Button component={Link} variant="default" to={`/decisions?module=${path}`}>
        Decisions
      </Button>
      <Button component={Link} variant="default" to={`/decisions/statistics?module=${path}`}>
        Statistics
      </Button>
      {status === 'active' ? (
        <Confirm
          key="retire"
          verb="Retire"
          subject={title}
          variant="default"
          action={() => setStatus(module, 'retired')}
        >
          It will no longer be triggered. An older version that is active takes over; with none, orders go unchecked by
          it. Its records stay.
        </Confirm>
      ) : (
        <Confirm key="activate" verb="Activate" subject={title} action={() => setStatus(module, 'active')}>
          Clinicians will start to see its guidance. While it is active, neither it nor its libraries can be changed.
        </Confirm>
      )}
    </>
  );
  return (
    <Page title={title} lead={lead} actions={actions}>
      <div className="columns workbench">
        <Stack>
          <About module={module} />
          <Parameters declared={objects(resource.parameter ? resource : requirements.data, 'parameter')} />
        </Stack>
        <Stack>
          <Findings module={module} />
          <Panel title="Version history">
            <Versions of={module} />
          </Panel>
          <Panel title="Data requirements">
            <Loaded query={requirements} what="the data requirements">
              {(data) => <Requirements requirements={data} />}
            </Loaded>
          </Panel>
        </Stack>
      </div>
    </Page>
  );
}

export default function ModulePage() {
  const { type = '', id = '' } = useParams();
  const module = useQuery({ queryKey: ['artifact', type, id], queryFn: () => readArtifact(type, id) });
  return (
    <Loaded query={module} what="the module">
      {(data) => <Module module={data} />}
    </Loaded>
  );
}
