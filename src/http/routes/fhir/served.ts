import type { Call } from '../../../engine/call.js';
import type { Operation } from '../../../fhir/parameters.js';
import type { Access } from '../../access/roles.js';
import { payloadOf, preferenceOf } from '../../media.js';
import type { Answer, Exchange } from './exchange.js';

/** An operation and where it is served. The router, the capability statement and the OperationDefinitions all read this. */
export interface Served {
  /** Of its OperationDefinition. */
  id: string;
  operation: Operation;
  level: 'system' | 'type' | 'instance';
  /** `Resource` stands for every type. */
  types: readonly string[];
  access: Access;
  allowsGet?: boolean;
  answer(exchange: Exchange): Promise<Answer> | Answer;
}

export function callOf(exchange: Exchange): Call {
  const { engine, request, as } = exchange;
  return engine.call(payloadOf(exchange), as, preferenceOf(request, 'handling') === 'strict');
}

export const artifactAt = ({ engine, segments: [type = '', id = ''] }: Exchange) => engine.find(type, id);
