import { Button, FileButton, Group, NativeSelect, Stack } from '@mantine/core';
import { IconFileUpload } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { useCell } from '../cell';
import { patientName } from '../fhir/words';
import { Problem } from '../parts/states';
import { readChart } from './chart';
import { charts } from './open-charts';

export function PatientPicker({ value, onChange }: { value: string; onChange: (key: string) => void }) {
  const all = useCell(charts);
  const forgetFile = useRef<() => void>(null);
  const load = useMutation({
    mutationFn: readChart,
    onSuccess(chart) {
      charts.set([...charts.get(), chart]);
      onChange(chart.key);
    },
    onSettled: () => forgetFile.current?.(),
  });
  const groups = [
    { group: 'Made-up patients', held: all.filter(({ story }) => story) },
    { group: 'Loaded from a file', held: all.filter(({ story }) => !story) },
  ];
  const data = groups
    .filter(({ held }) => held.length > 0)
    .map(({ group, held }) => ({
      group,
      items: held.map(({ key, patient, story }) => ({
        value: key,
        label: patientName(patient) + (story ? `: ${story.summary}` : ''),
      })),
    }));
  return (
    <Stack gap="xs" w="32rem" maw="100%">
      <Group gap="xs" align="end" wrap="nowrap">
        <NativeSelect
          label="Patient"
          flex={1}
          miw={0}
          data={data}
          value={value}
          onChange={(event) => (load.reset(), onChange(event.target.value))}
        />
        <FileButton
          resetRef={forgetFile}
          accept=".json"
          inputProps={{ 'aria-label': 'Bundle file' }}
          onChange={(file) => file && load.mutate(file)}
        >
          {(props) => (
            <Button {...props} variant="default" leftSection={<IconFileUpload size={16} />}>
              Load a Bundle
            </Button>
          )}
        </FileButton>
      </Group>
      <Problem title="The Bundle was not loaded" error={load.error} />
    </Stack>
  );
}
