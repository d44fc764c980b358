import { isDeepStrictEqual } from 'node:util';
import { declaredGaps, gapsAmong, gapsOfLogic, withPatient, type Gap } from '../chart/gaps.js';
import { assemblePatientData, type PatientData } from '../chart/patient-data.js';
import { causeOf, LogicError, type Run } from '../cql/logic.js';
import type { Terminology } from '../fhir/code-set.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { issueOfDoubt, type Doubt } from '../fhir/doubt.js';
import { withoutDuplicates } from '../fhir/json.js';
import { errorIssue, FhirError, warningIssue, type Issue } from '../fhir/outcome.js';
import { checkArguments } from '../fhir/parameters.js';
import { checkProfiles, StrictRefusal } from './check-profiles.js';
import { Consultation } from './consultation.js';
import type { Guidance, GuidanceRequest, GuidanceStatus } from './guidance.js';
import { expectsR4, watched, type LoadedModule } from './loaded-program.js';
import { concludePlan } from './plan/conclude-plan.js';
import { bind, conclude, type Conclusion } from './run-logic.js';
import { inWords, notesOfAbsence, shortfallOf } from './shortfall.js';

/** What guidance was reached from, for its record. */
export interface Basis {
  patientData: PatientData;
  terminology: Terminology;
  undeclared: Requirement[];
  runs: Run[];
}

interface Findings {
  /** All that is outstanding. */
  gaps?: Gap[];
  /** Those of them that may have changed the advice. */
  felt?: Gap[];
  doubts?: Doubt[];
  conclusion?: Conclusion;
}

const isMandatory = ({ mandatory }: Gap) => mandatory;

/** Throws a FhirError for a request that does not suit the module. */
export function readInputs({ module, logic, plan }: LoadedModule, request: GuidanceRequest) {
  // A plan that cannot be linked has no parameters to check against, and must say why it cannot.
  const unfilled = module.declared && !plan ? [] : checkArguments(request.parameters, module.parameters, module.path);
  return { unfilled, patientData: assemblePatientData(request, expectsR4(logic)) };
}

/**
 * The one evaluation path. Throws a FhirError for a request that cannot be used;
 * whatever goes wrong after that is a `failure`, never an empty answer.
 */
export async function evaluate(given: LoadedModule, request: GuidanceRequest): Promise<Guidance & { basis: Basis }> {
  const runs: Run[] = [];
  const program = watched(given, runs);
  const { module, logic, plan, profiles } = program;
  const { now, data } = request;
  const { unfilled, patientData } = readInputs(program, request);
  const terminology = new Consultation(program.vocabulary, program.loaded);
  const context = { terminology, now };
  const undeclared = data.undeclared ?? program.undeclared;
  const absences = notesOfAbsence([...module.requirements, ...undeclared], patientData);
  const warnings = [...program.notices, ...data.warnings, ...absences];
  const said: Issue[] = [];

  const answer = (
    status: GuidanceStatus,
    causes: Issue[],
    { gaps = [], felt = gaps, doubts = [], conclusion }: Findings = {},
  ) => ({
    status,
    subject: patientData.subject.reference,
    actions: conclusion?.actions ?? [],
    withheld: conclusion?.withheld,
    outputs: conclusion?.outputs ?? [],
    requirements: withoutDuplicates(gaps.map(({ requirement }) => requirement)),
    messages: withoutDuplicates([...causes, ...gaps.map(issueOfGap), ...warnings, ...doubts.map(issueOfDoubt)]),
    doubts: doubts.map(({ why }) => why),
    unchecked: withoutDuplicates([...felt.flatMap(doubtOfGap), ...doubts]),
    notOnRecord: felt
      .filter(({ cause }) => cause === undefined)
      .map(({ requirement }) => inWords(requirement, program)),
    citations: [...program.citations, ...terminology.citations()],
    basis: { patientData, terminology, undeclared, runs },
  });
  if (!logic) return answer('failure', program.errors);

  try {
    for (const issue of checkProfiles(module, request, patientData, { ...context, profiles })) warnings.push(issue);
    const ofModule = declaredGaps(program, unfilled, patientData, context);
    if (ofModule.some(isMandatory)) return answer('data-required', [], { gaps: ofModule });

    const declared = withPatient(module, request.parameters, patientData);
    const bound = new Map([...bind(request.context, patientData), ...bind(declared, patientData)]);
    const inputs = { ...context, chart: patientData.chart };
    const conclusion = plan
      ? await concludePlan(
          program,
          plan.actions,
          inputs,
          { request, patient: patientData.subject.reference, bound },
          said,
        )
      : await conclude(module, logic, inputs, { declared, bound }, said);

    const { wasRead, doubts, warnings: ofRun } = shortfallOf(program, patientData, terminology, runs, said);
    for (const issue of ofRun) warnings.push(issue);
    const asked = [
      ...gapsOfLogic(conclusion.required, true, patientData, context),
      ...gapsOfLogic(conclusion.requested, false, patientData, context),
    ];
    // What the logic read counts even where the module forgot to declare it.
    const isAsked = (read: Requirement) => asked.some(({ requirement }) => isDeepStrictEqual(requirement, read));
    const forgotten = undeclared.filter((read) => wasRead(read) && !isAsked(read));
    const unknown = [...ofModule, ...gapsAmong(forgotten, patientData, context)];
    const gaps = [...asked, ...unknown];
    const felt = [...asked, ...unknown.filter(({ requirement }) => wasRead(requirement))];
    if (gaps.some(isMandatory)) return answer('data-required', [], { gaps, felt, doubts });
    return answer(gaps.length + doubts.length > 0 ? 'data-requested' : 'success', [], {
      gaps,
      felt,
      doubts,
      conclusion,
    });
  } catch (error) {
    if (error instanceof StrictRefusal) throw error;
    for (const issue of [...said, ...patientData.chart.warnings]) warnings.push(issue);
    return answer('failure', [issueOfError(error)]);
  }
}

const doubtOfGap = ({ requirement: { type }, cause }: Gap): Doubt[] =>
  cause === undefined ? [] : [{ about: 'kind', type, why: cause }];

export const issueOfError = (error: unknown): Issue =>
  error instanceof LogicError ? error.issue : errorIssue('processing', causeOf(error));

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
