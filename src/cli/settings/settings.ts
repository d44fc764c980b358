import { Option, type Command } from 'commander';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { messageOf } from '../../fhir/outcome.js';
import { decodeText } from '../../fhir/text.js';
import { settingTable } from './table.js';

type Name = keyof typeof settingTable;
type Rules = { [N in Name]: (typeof settingTable)[N]['rule'] };

export const allSettings = Object.keys(settingTable) as Name[];
export const storeSettings: Name[] = ['data', 'databaseUrl'];
export const packageSettings: Name[] = ['maxPackageMb', 'maxPackageFiles', 'maxPackagePath'];
export const contentSettings: Name[] = ['content', 'maxCqlKb', 'compileTimeoutMs', ...packageSettings];
export const evaluationSettings: Name[] = ['evaluationTimeoutMs', 'evaluationMemoryMb'];

const schema = z.strictObject(Object.fromEntries(allSettings.map((name) => [name, settingTable[name].rule])) as Rules);

export type Settings = z.infer<typeof schema>;

const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
const variableOf = (name: string) => `CAIRN_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

export function addSettings(command: Command, names: Name[]): Command {
  for (const name of names) {
    const { value, help, separator } = settingTable[name];
    const option = new Option(value ? `${flagOf(name)} <${value}>` : flagOf(name), `${help} [${variableOf(name)}]`);
    command.addOption(separator ? option.argParser((next, earlier: string[] = []) => [...earlier, next]) : option);
  }
  return command.option('--config <file>', 'a YAML or JSON file of settings [CAIRN_CONFIG]');
}

function readConfig(file: string): Record<string, unknown> {
  try {
    const config = z
      .record(z.string(), z.unknown())
      .parse(parse(decodeText(readFileSync(file)).replace(/\r\n?/g, '\n')) ?? {});
    schema.parse(config);
    for (const name of allSettings.filter((setting) => setting in config)) {
      const { relativeTo } = settingTable[name];
      if (!relativeTo) continue;
      const [value, fromFile] = [config[name], (path: unknown) => relativeTo(dirname(file), String(path))];
      config[name] = Array.isArray(value) ? value.map(fromFile) : fromFile(value);
    }
    return config;
  } catch (error) {
    throw new Error(`${file}: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`, {
      cause: error,
    });
  }
}

/** A flag outranks a variable, which outranks the config file. */
export function readSettings(command: Command, names: Name[]): Settings {
  const flags = command.opts<Partial<Record<Name | 'config', string>>>();
  const file = flags.config ?? process.env.CAIRN_CONFIG;
  const config = file ? readConfig(file) : {};
  const chosen = names.map((name) => {
    const { separator } = settingTable[name];
    const variable = process.env[variableOf(name)] || undefined;
    return [name, flags[name] ?? (separator ? variable?.split(separator) : variable) ?? config[name]];
  });
  const parsed = schema.safeParse(Object.fromEntries(chosen));
  if (parsed.success) return parsed.data;
  throw new Error(
    parsed.error.issues.map(({ path: [name], message }) => `${flagOf(String(name))}: ${message}.`).join('\n'),
  );
}
