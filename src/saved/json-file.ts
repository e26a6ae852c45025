import { rm } from 'node:fs/promises'
import * as v from 'valibot'
import { replaceFile, textOf } from '../system/files'

/** Undefined when the file is missing, or is not of this format. */
export function readJson<T>(path: string, schema: v.GenericSchema<unknown, T>): Promise<T | undefined> {
  return textOf(path)
    .then((text) => (text === undefined ? undefined : v.parse(schema, JSON.parse(text))))
    .catch(() => undefined)
}

/** With no value, the file is removed. */
export function writeJson(path: string, value: object | undefined): Promise<void> {
  return value ? replaceFile(path, JSON.stringify(value, null, 2)) : rm(path, { force: true })
}
