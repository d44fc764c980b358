import { join } from 'node:path';

const root = process.env.CAIRN_TEST_DATA;

/** For `describe.runIf`: whether the folder of other people's files (see docs/development.md) is at hand. */
export const hasTestData = Boolean(root);

export const testData = (...path: string[]) => join(root ?? '', ...path);
