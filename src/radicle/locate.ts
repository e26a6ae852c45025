import { access, constants, realpath, stat } from 'node:fs/promises'
import { homedir } from 'node:os'
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path'
import { Failure } from '../model/failure'
import type { Env } from '../system/runner'

export interface PathSettings {
  rad: string
  home: string
}

function userHome(env: Env): string {
  return env['HOME'] ?? homedir()
}

/** Accepts `~`, spaces and trailing slashes. A relative path would depend on the open folder, and is refused. */
export function expandPath(setting: string, env: Env): string {
  const path = setting.trim().replace(/^~(?=$|[/\\])/, () => userHome(env))
  if (!isAbsolute(path)) throw new Failure('invalid', `The setting “${setting}” must be a full path, or start with ~.`)
  return resolve(path)
}

export function radicleHome(settings: PathSettings, env: Env): string {
  if (settings.home.trim()) return expandPath(settings.home, env)
  return env['RAD_HOME'] ? resolve(env['RAD_HOME']) : join(userHome(env), '.radicle')
}

function usualPlaces(name: string, home: string, env: Env): string[] {
  const folders = [
    ...(env['PATH'] ?? '').split(delimiter).filter(isAbsolute),
    join(home, 'bin'),
    join(userHome(env), '.radicle', 'bin'),
    join(userHome(env), '.cargo', 'bin'),
    '/usr/local/bin',
    '/opt/homebrew/bin',
  ]
  return [...new Set(folders)].map((folder) => join(folder, process.platform === 'win32' ? `${name}.exe` : name))
}

/** Where rad may be, in order. A setting is the only place looked at: it names the file or its folder. */
export function radCandidates(settings: PathSettings, env: Env): string[] {
  if (!settings.rad.trim()) return usualPlaces('rad', radicleHome(settings, env), env)
  const path = expandPath(settings.rad, env)
  return [path, join(path, 'rad')]
}

export async function firstProgram(candidates: readonly string[]): Promise<string | undefined> {
  const usable = await Promise.all(
    candidates.map((file) =>
      access(file, constants.X_OK)
        .then(async () => (await stat(file)).isFile())
        .catch(() => false),
    ),
  )
  return candidates[usable.indexOf(true)]
}

/** Folders that hold rad's companion programs: beside the file that a link points to, or in a usual place. */
export async function helperFolders(rad: string, home: string, env: Env): Promise<string[]> {
  const found = await Promise.all([
    realpath(rad),
    ...['git-remote-rad', 'radicle-node', 'rad-ci'].map((name) => firstProgram(usualPlaces(name, home, env))),
  ])
  return found.filter((file) => file !== undefined).map((file) => dirname(file))
}
