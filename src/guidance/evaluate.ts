import { declaredGaps, gapsOfLogic, withPatient, type Gap } from '../chart/gaps.js';
import { assemblePatientData, type PatientData } from '../chart/patient-data.js';
import { LogicError } from '../cql/logic.js';
import type { Terminology } from '../fhir/code-set.js';
import { withoutDuplicates } from '../fhir/json.js';
import { errorIssue, FhirError, messageOf, warningIssue, type Issue } from '../fhir/outcome.js';
import { checkArguments } from '../fhir/parameters.js';
import { checkProfiles, StrictRefusal } from './check-profiles.js';
import { Consultation } from './consultation.js';
import type { Guidance, GuidanceRequest, GuidanceStatus } from './guidance.js';
import { expectsR4, type LoadedModule } from './loaded-program.js';
import { concludePlan } from './plan/conclude-plan.js';
import { bind, conclude, type Conclusion } from './run-logic.js';

/** What guidance was reached from, for its record. */
export interface Basis {
  patientData: PatientData;
  terminology: Terminology;
}

const isMandatory = ({ mandatory }: Gap) => mandatory;

/** Throws a FhirError for a request that does not suit the module. */
export function readInputs({ module, logic, plan }: LoadedModule, { parameters, data, patient }: GuidanceRequest) {
  // A plan that cannot be linked has no parameters to check against, and must say why it cannot.
  const unfilled = module.declared && !plan ? [] : checkArguments(parameters, module.parameters, module.path);
  return { unfilled, patientData: assemblePatientData(data, parameters, patient, expectsR4(logic)) };
}

/**
 * The one evaluation path. Throws a FhirError for a request that cannot be used;
 * whatever goes wrong after that is a `failure`, never an empty answer.
 */
export async function evaluate(program: LoadedModule, request: GuidanceRequest): Promise<Guidance & { basis: Basis }> {
  const { module, logic, plan, profiles } = program;
  const { now, data } = request;
  const { unfilled, patientData } = readInputs(program, request);
  const terminology = new Consultation(program.vocabulary);
  const warnings = [...program.notices, ...data.warnings];
  const ofLogic: Issue[] = [];
  const doubts = () => [
    ...ofLogic.filter(({ code }) => code === 'incomplete'),
    ...patientData.chart.warnings,
    ...terminology.caveats(),
  ];

  const answer = (status: GuidanceStatus, causes: Issue[], gaps: Gap[] = [], conclusion?: Conclusion) => ({
    status,
    subject: patientData.subject.reference,
    actions: conclusion?.actions ?? [],
    withheld: conclusion?.withheld,
    outputs: conclusion?.outputs ?? [],
    requirements: withoutDuplicates(gaps.map(({ requirement }) => requirement)),
    messages: withoutDuplicates([...causes, ...gaps.map(issueOfGap), ...warnings, ...ofLogic, ...doubts()]),
    doubts: withoutDuplicates(doubts().map(({ message }) => message)),
    citations: [...program.citations, ...terminology.citations()],
    basis: { patientData, terminology },
  });
  if (!logic) return answer('failure', program.errors);

  try {
    for (const issue of checkProfiles(module, request, patientData, { terminology, now, profiles }))
      warnings.push(issue);
    const gaps = declaredGaps(program, unfilled, patientData, { terminology, now, searches: data.searches });
    if (gaps.some(isMandatory)) return answer('data-required', [], gaps);

    const declared = withPatient(module, request.parameters, patientData);
    const bound = new Map([...bind(request.context, patientData), ...bind(declared, patientData)]);
    const inputs = { chart: patientData.chart, terminology, now };
    const conclusion = plan
      ? await concludePlan(
          program,
          plan.actions,
          inputs,
          { request, patient: patientData.subject.reference, bound },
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

/** A request that does not suit the module is the module's failure. */
export async function evaluateOrFail(
  program: LoadedModule,
  request: GuidanceRequest,
): Promise<Guidance & { basis?: Basis }> {
  try {
    return await evaluate(program, request);
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    return {
      status: 'failure',
      actions: [],
      outputs: [],
      requirements: [],
      messages: error.issues,
      citations: program.citations,
    };
  }
}
