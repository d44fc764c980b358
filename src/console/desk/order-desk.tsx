import { lazy, Suspense } from 'react';
import { useCell } from '../cell';
import { Page, Panel } from '../parts/page';
import { Empty, Waiting } from '../parts/states';
import { charts } from './open-charts';
import { ChartPanel } from './chart-panel';
import { OrderPanel } from './order-panel';
import { PatientPicker } from './patient-picker';
import { openChart, standingOf, visit } from './visit';

// Fetched while the order is being composed, so that the desk does not wait for the Markdown reader.
const fetching = import('./guidance-panel');
const GuidancePanel = lazy(() => fetching);

export function OrderDesk() {
  const current = useCell(visit);
  const chart = useCell(charts).find(({ key }) => key === current.chartKey);
  const { isSigned } = standingOf(current);
  const placeholder = (
    <Panel title="Guidance">
      {current.isChecking || current.review ? (
        <Waiting>Checking…</Waiting>
      ) : (
        <Empty>Nothing has been checked yet. Sign an order to see its guidance.</Empty>
      )}
    </Panel>
  );
  return (
    <Page
      title="Order desk"
      lead="Try the active modules as a clinician meets them. No order is placed, and the shipped modules are not for patient care."
      actions={<PatientPicker value={current.chartKey} onChange={openChart} />}
    >
      {chart && (
        <div className="columns desk" key={chart.key}>
          <ChartPanel chart={chart} isLocked={isSigned || current.isChecking === true} />
          <OrderPanel chart={chart} visit={current} isSigned={isSigned} />
          <Suspense fallback={placeholder}>
            {current.review ? <GuidancePanel visit={current} review={current.review} /> : placeholder}
          </Suspense>
        </div>
      )}
    </Page>
  );
}
