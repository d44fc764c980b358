import { isOrder } from '../../chart/patient-data.js';
import { isSameKind } from '../../chart/searches.js';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import { liftedTypes } from '../../fhir/lift/lift.js';
import { describeIssue } from '../../fhir/outcome.js';
import type { ParameterRule } from '../../fhir/parameters.js';
import { loadProgram } from '../../guidance/loaded-program.js';
import type { Program } from '../../knowledge/program.js';
import { fits } from '../../operations/bind-resources.js';
import { hooksOf } from '../../operations/hooks/definition.js';

/** What a module is run on. */
export interface Scope {
  module: string;
  /** The types of order to replay. With none, there is an evaluation for each patient. */
  orderTypes: string[];
  /** The hook that each evaluation stands for. */
  hook?: string;
  /** The field of that hook's context that holds the orders. */
  ordersField?: string;
  /** The types of a patient's data that the module reads. */
  reads: string[];
}

/** Those that CDS Hooks lists for `draftOrders`. */
const hookOrderTypes = ['MedicationRequest', 'ServiceRequest', 'DeviceRequest', 'NutritionOrder', 'VisionPrescription'];

const orderFields = new Map([
  ['order-sign', 'draftOrders'],
  ['order-select', 'draftOrders'],
  ['medication-prescribe', 'medications'],
  ['order-review', 'orders'],
]);

export const isAmong = (types: string[], type: string) => types.some((listed) => isSameKind(listed, type));

export const isOrderType = (type: string) => isAmong(hookOrderTypes, type);

const takesOrders = (rule: ParameterRule) =>
  isOrder(rule.type) || isOrderType(rule.type) || (rule.name === 'order' && rule.type.endsWith('Resource'));

/** Throws if the module can give no answer on any data. */
export function scopeOf(program: Program): Scope {
  const { module, errors, undeclared } = loadProgram(program);
  if (!module) throw new Error('A backtest needs a module, not a library.');
  if (errors.length > 0) throw new Error([`${module.id} cannot run.`, ...errors.map(describeIssue)].join('\n'));

  const hooks = hooksOf(module);
  const inputs = module.parameters.filter(({ use }) => use === 'in');
  const orderHook = [...orderFields.keys()].find((name) => hooks.includes(name));
  const ordersField = orderFields.get(orderHook ?? '');
  const forOrders = inputs.filter(takesOrders);
  const ofHook = orderHook === 'medication-prescribe' ? ['MedicationRequest'] : orderHook ? hookOrderTypes : [];
  const orderTypes =
    forOrders.length > 0
      ? hookOrderTypes.filter((resourceType) => forOrders.some((rule) => fits(rule, { resourceType })))
      : ofHook;

  const isFilled = (rule: ParameterRule) =>
    rule.type === 'Patient' ||
    ['patientId', ...(orderHook ? [ordersField, 'encounterId', 'userId', 'selections'] : [])].includes(rule.name) ||
    orderTypes.some((resourceType) => fits(rule, { resourceType }));
  const unfilled = inputs.find((rule) => rule.min > 0 && !isFilled(rule));
  if (unfilled)
    throw new Error(`${module.id} needs the parameter "${unfilled.name}" (${unfilled.type}), which no chart holds.`);

  const reads = [...module.requirements, ...undeclared].flatMap(({ type }) => liftedTypes(type));
  return {
    module: module.id,
    orderTypes,
    hook: orderTypes.length > 0 ? orderHook : hooks.find((name) => name === 'patient-view'),
    ordersField,
    reads: [...new Set(reads)].filter((type) => !isOnlyReferredTo(type)).sort(),
  };
}
