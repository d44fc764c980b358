import { LogicError } from '../cql/logic.js';
import type { Terminology } from '../fhir/code-set.js';
import { errorIssue, messageOf, warningIssue, type Issue } from '../fhir/outcome.js';
import { checkArguments } from '../fhir/parameters.js';
import type { Module } from '../knowledge/module.js';
import { checkConformance, StrictRefusal } from './conformance.js';
import { declaredGaps, gapsOfLogic, withPatient, type Gap } from './gaps.js';
import type { Guidance, GuidanceRequest, GuidanceStatus } from './guidance.js';
import { Consultation, expectsR4, type LoadedProgram } from './loaded-program.js';
import { assembleRecord, type PatientRecord } from './patient-record.js';
import { concludePlan } from './plan/conclude-plan.js';
import { bind, conclude, type Conclusion } from './run-logic.js';

export type LoadedModule = LoadedProgram & { module: Module };

/** What guidance was reached from, for its record. */
export interface Basis {
  record: PatientRecord;
  terminology: Terminology;
}

const isMandatory = ({ mandatory }: Gap) => mandatory;

/** Throws a FhirError for a request that does not suit the module. */
export function readInputs({ module, logic, plan }: LoadedModule, { parameters, data, patient }: GuidanceRequest) {
  // A plan that cannot be linked has no parameters to check against, and must say why it cannot.
  const unfilled = module.declared && !plan ? [] : checkArguments(parameters, module.parameters, module.path);
  return { unfilled, record: assembleRecord(data, parameters, patient, expectsR4(logic)) };
}

/**
 * The one evaluation path. Throws a FhirError for a request that cannot be used;
 * whatever goes wrong after that is a `failure`, never an empty answer.
 */
export async function evaluate(program: LoadedModule, request: GuidanceRequest): Promise<Guidance & { basis: Basis }> {
  const { module, logic, plan, profiles } = program;
  const { now, data } = request;
  const { unfilled, record } = readInputs(program, request);
  const terminology = new Consultation(program.vocabulary);
  const warnings = [...program.notices, ...data.warnings];
  const ofLogic: Issue[] = [];
  const doubts = () => [
    ...ofLogic.filter(({ code }) => code === 'incomplete'),
    ...record.chart.warnings,
    ...terminology.caveats(),
  ];

  const answer = (status: GuidanceStatus, causes: Issue[], gaps: Gap[] = [], conclusion?: Conclusion) => ({
    status,
    subject: record.subject.reference,
    actions: conclusion?.actions ?? [],
    withheld: conclusion?.withheld,
    outputs: conclusion?.outputs ?? [],
    requirements: distinct(gaps.map(({ requirement }) => requirement)),
    messages: distinct([...causes, ...gaps.map(issueOfGap), ...warnings, ...ofLogic, ...doubts()]),
    doubts: distinct(doubts().map(({ message }) => message)),
    citations: [...program.citations, ...terminology.citations()],
    basis: { record, terminology },
  });
  if (!logic) return answer('failure', program.errors);

  try {
    for (const issue of checkConformance(module, request, record, { terminology, now, profiles })) warnings.push(issue);
    const gaps = declaredGaps(program, unfilled, record, { terminology, now, searches: data.searches });
    if (gaps.some(isMandatory)) return answer('data-required', [], gaps);

    const declared = withPatient(module, request.parameters, record);
    const bound = new Map([...bind(request.context, record), ...bind(declared, record)]);
    const inputs = { chart: record.chart, terminology, now };
    const conclusion = plan
      ? await concludePlan(
          program,
          plan.actions,
          inputs,
          { request, patient: record.subject.reference, bound },
          ofLogic,
        )
      : await conclude(module, logic, inputs, { declared, bound }, ofLogic);

    gaps.unshift(...gapsOfLogic(conclusion.required, true), ...gapsOfLogic(conclusion.requested, false));
    if (gaps.some(isMandatory)) return answer('data-required', [], gaps);
    return answer(gaps.length > 0 ? 'data-requested' : 'success', [], gaps, conclusion);
  } catch (error) {
    if (error instanceof StrictRefusal) throw error;
    return answer('failure', [issueOfError(error)]);
  }
}

export const issueOfError = (error: unknown): Issue =>
  error instanceof LogicError ? error.issue : errorIssue('processing', messageOf(error));

const issueOfGap = ({ mandatory, message }: Gap) => warningIssue(mandatory ? 'required' : 'incomplete', message);

export function distinct<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}
