import { Badge, Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { call, describeIssue, fhirPath, issuesOf } from '../api/client';
import type { Artifact } from '../api/knowledge';
import { Panel } from '../parts/page';
import { Loaded } from '../parts/states';

const colours = new Map([
  ['error', 'red'],
  ['warning', 'yellow'],
]);

/** What the server's checks and the module's stored cases make of it. */
export function Findings({ module: { type, id, path } }: { module: Artifact }) {
  const outcome = useQuery({ queryKey: ['check', path], queryFn: () => call(fhirPath(type, id, '$check')) });
  return (
    <Panel title="Checks">
      <Loaded query={outcome} what="the checks">
        {(data) => (
          <Stack gap="xs">
            {issuesOf(data).map((issue, index) => (
              <Group key={index} gap="xs" wrap="nowrap" align="start">
                {colours.has(issue.severity) && (
                  <Badge color={colours.get(issue.severity)} flex="none">
                    {issue.severity}
                  </Badge>
                )}
                <Text size="sm" className="source">
                  {describeIssue(issue)}
                </Text>
              </Group>
            ))}
          </Stack>
        )}
      </Loaded>
    </Panel>
  );
}
