import { compile } from '../../cql/compile/compile.js';
import type { Compilation, SourceLibrary } from '../../cql/library.js';

export interface CompileTask {
  source: SourceLibrary;
  modelInfos: string[];
}

export default ({ source, modelInfos }: CompileTask): Compilation => compile(source, modelInfos);
