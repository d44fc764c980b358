import { assemblePatientData } from '../../chart/patient-data.js';
import { ParameterMismatch, type Logic, type Run, type RunInputs } from '../../cql/logic.js';
import type { Value } from '../../cql/value.js';
import type { Call } from '../../engine/call.js';
import { job } from '../../engine/job.js';
import { issueOfDoubt } from '../../fhir/doubt.js';
import { writeResource } from '../../fhir/format.js';
import { asText, asTexts, compact, withoutDuplicates, type JsonObject } from '../../fhir/json.js';
import { FhirError, operationOutcome, unprocessable, unreadable, warningIssue } from '../../fhir/outcome.js';
import { Arguments } from '../../fhir/parameters.js';
import { Consultation } from '../../guidance/consultation.js';
import { issueOfError } from '../../guidance/evaluate.js';
import { coreExtension } from '../../guidance/fhir-value.js';
import { expectsR4 } from '../../guidance/loaded-program.js';
import { bind } from '../../guidance/run-logic.js';
import { shortfallOf } from '../../guidance/shortfall.js';
import { entriesOf, typeNameOf } from '../../guidance/value-parameters.js';
import { argumentsOf, clockOf, dataOf } from '../arguments.js';
import { cqlOperation, libraryEvaluateOperation } from './definition.js';

/** For `$cql` the program is a library made for the one expression, which it defines as "return". */
export type LibraryCall = Call & { operation: 'evaluate' | 'cql' };

/** `Library/{id}/$evaluate` and `$cql`. Parameters have no status, so an error is a 422 and never a partial result. */
export default job<LibraryCall, string>(async (call, [program]) => {
  const given = new Arguments(argumentsOf(call), call.operation === 'cql' ? cqlOperation : libraryEvaluateOperation);
  if (!program?.logic) throw new FhirError('unprocessable', program?.errors ?? []);
  const { logic } = program;

  const asked = call.operation === 'cql' ? ['return'] : asTexts(given.values('expression'));
  const unknown = asked.find((name) => !logic.definitions.includes(name));
  if (unknown !== undefined) throw unreadable(`The library has no definition "${unknown}".`, 'expression');
  const parameters = given.nested('parameters');
  const stray = parameters.find(({ name }) => !logic.parameters.includes(name));
  if (stray) {
    throw unreadable(
      `The library has no parameter "${stray.name}". It has: ${logic.parameters.join(', ') || 'none'}.`,
      stray.path,
    );
  }

  const subject = asText(given.value('subject'))?.replace(/^[^/:]+$/, 'Patient/$&');
  const data = dataOf(call, given, 'data');
  const clock = clockOf(call, given, given.value('timestamp') === undefined ? 'evaluateAtDateTime' : 'timestamp');
  const { now } = clock;
  const patientData = assemblePatientData(
    { data, parameters, patient: subject, isBareLibrary: true, ...clock },
    expectsR4(logic),
  );
  const warnings = [...program.notices, ...data.warnings];
  if (program.readsData && !patientData.subject.patient) {
    if (subject !== undefined)
      throw unprocessable(`${subject} is not in the data. Send it in the "data" Bundle.`, 'subject');
    warnings.push(warningIssue('incomplete', 'The logic reads patient data, but no Patient was sent in "data".'));
  }

  const terminology = new Consultation(program.vocabulary, program.loaded);
  const run = start(logic, { chart: patientData.chart, terminology, now, parameters: bind(parameters, patientData) });
  const parameter: JsonObject[] = [];
  try {
    for (const name of asked.length > 0 ? asked : program.publicDefinitions)
      parameter.push(...typedEntries(name, await run.evaluate(name)));
  } catch (error) {
    throw new FhirError('unprocessable', [issueOfError(error), ...warnings, ...run.messages]);
  }

  const { doubts, warnings: ofRun } = shortfallOf(program, patientData, terminology, [run], run.messages);
  const messages = withoutDuplicates([...warnings, ...ofRun, ...doubts.map(issueOfDoubt)]);
  if (messages.length > 0) parameter.push({ name: '_messages', resource: operationOutcome(messages) });
  return writeResource(compact({ resourceType: 'Parameters', parameter }), call.answerAs);
});

function start(logic: Logic, inputs: RunInputs): Run {
  try {
    return logic.start(inputs);
  } catch (error) {
    throw error instanceof ParameterMismatch ? unreadable(error.message, `parameters.${error.parameter}`) : error;
  }
}

/** Says the CQL type where FHIR's form hides it: a list of one, a Long, an interval. */
function typedEntries(name: string, value: Value): JsonObject[] {
  const [first, ...rest] = entriesOf(name, value);
  const isHidden = value !== null && ['List', 'Long', 'Interval'].includes(value.kind);
  return [{ ...(isHidden ? coreExtension('cqf-cqlType', { valueString: typeNameOf(value) }) : {}), ...first }, ...rest];
}
