import { createCell } from '../cell';
import type { Chart } from './chart';
import { madeUpCharts } from './made-up-patients';

/** The made-up patients and those loaded from files. They are kept in this tab only. */
export const charts = createCell<Chart[]>(madeUpCharts());

export function changeChart(key: string, change: Partial<Chart>): void {
  charts.set(charts.get().map((chart) => (chart.key === key ? { ...chart, ...change } : chart)));
}
