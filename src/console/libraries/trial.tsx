import { Alert, Button, Checkbox, Group, Stack, Text } from '@mantine/core';
import { IconPlayerPlay } from '@tabler/icons-react';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { call, describeIssue, fhirPath, issuesOf } from '../api/client';
import { readRequirements, type Artifact, type Tagged } from '../api/knowledge';
import { useCell } from '../cell';
import { blank, orderOf } from '../desk/catalogue';
import { bundleOf, type Chart } from '../desk/chart';
import { charts } from '../desk/open-charts';
import { PatientPicker } from '../desk/patient-picker';
import { visit } from '../desk/visit';
import { named, objects, referenceTo, type Resource } from '../fhir/json';
import { titleOf } from '../fhir/words';
import { Rows } from '../parts/page';
import { Empty, Problem } from '../parts/states';
import { byName, DefinitionValue } from './definition-value';

function evaluate({ id }: Artifact, { patient, entries }: Chart, order: Resource | undefined) {
  const parameter = [
    { name: 'subject', valueString: referenceTo(patient) },
    { name: 'data', resource: bundleOf('collection', [patient, ...entries]) },
    ...(order
      ? [
          {
            name: 'parameters',
            resource: { resourceType: 'Parameters', parameter: [{ name: 'order', resource: order }] },
          },
        ]
      : []),
  ];
  return call(fhirPath('Library', id, '$evaluate'), { body: { resourceType: 'Parameters', parameter } });
}

function Values({ result }: { result: Resource }) {
  const messages = objects(named(result, '_messages'), 'resource').flatMap(issuesOf);
  const definitions = byName(objects(result, 'parameter').filter(({ name }) => name !== '_messages'));
  return (
    <>
      {messages.length > 0 && (
        <Alert color="yellow" title="Messages" className="source">
          {messages.map(describeIssue).join('\n')}
        </Alert>
      )}
      {definitions.length === 0 ? (
        <Empty>The library has no public definition.</Empty>
      ) : (
        <Rows
          label="Values"
          head={['Definition', 'Value']}
          rows={definitions.map(([name, entries]) => [<b>{name}</b>, <DefinitionValue entries={entries} />])}
        />
      )}
    </>
  );
}

/** Runs the saved library on a chart. A library with an `order` parameter can be given that patient's order. */
export function Trial({ library }: { library: Tagged }) {
  const desk = useCell(visit);
  const [chartKey, setChartKey] = useState(desk.chartKey);
  const [wantsOrder, setWantsOrder] = useState(true);
  const chart = useCell(charts).find(({ key }) => key === chartKey) as Chart;
  const needs = useQuery({ queryKey: ['requirements', library.path], queryFn: () => readRequirements(library) });
  const takesOrder = named(needs.data, 'order').some(({ use }) => use === 'in');
  const atDesk = desk.chartKey === chartKey ? desk.orders[0] : undefined;
  const order = takesOrder
    ? (atDesk ?? (chart.story && orderOf({ ...blank, ...chart.story.order }, chart.patient)))
    : undefined;
  const run = useMutation({
    mutationFn: (_etag: string | undefined) => evaluate(library, chart, wantsOrder ? order : undefined),
  });
  // What an earlier text gave says nothing of this one.
  const { data, error } = run.variables === library.etag ? run : { data: undefined, error: null };
  return (
    <Stack gap="sm">
      <PatientPicker value={chartKey} onChange={(key) => (run.reset(), setChartKey(key))} />
      {order && (
        <Checkbox
          label={`With the order: ${titleOf(order)}`}
          checked={wantsOrder}
          onChange={(event) => (run.reset(), setWantsOrder(event.target.checked))}
        />
      )}
      <Group>
        <Button
          leftSection={<IconPlayerPlay size={16} />}
          loading={run.isPending}
          disabled={needs.isPending}
          onClick={() => run.mutate(library.etag)}
        >
          Run
        </Button>
        {!data && (
          <Text size="sm" c="dimmed">
            Shows each public definition's value.
          </Text>
        )}
      </Group>
      <Problem title="The library could not be run" error={error ?? needs.error} />
      {data && <Values result={data} />}
    </Stack>
  );
}
