import { realpath } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { Failure } from '../model/failure'
import { thisPlatform, type Platform } from '../system/platform'
import { firstProgram, placesOnPath } from '../system/programs'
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

function usualPlaces(name: string, home: string, env: Env, platform: Platform): string[] {
  const { path } = platform
  const folders = [
    path.join(home, 'bin'),
    path.join(userHome(env), '.radicle', 'bin'),
    path.join(userHome(env), '.cargo', 'bin'),
    '/usr/local/bin',
    '/opt/homebrew/bin',
  ]
  return [
    ...new Set([
      ...placesOnPath(name, env, platform),
      ...folders.map((folder) => path.join(folder, platform.program(name))),
    ]),
  ]
}

/** Where rad may be, in order. A setting is the only place looked at: it names the file or its folder. */
export function radCandidates(settings: PathSettings, env: Env, platform = thisPlatform): string[] {
  if (!settings.rad.trim()) return usualPlaces('rad', radicleHome(settings, env), env, platform)
  const path = expandPath(settings.rad, env)
  return [path, join(path, platform.program('rad'))]
}

/** Folders that hold rad's companion programs: beside the file that a link points to, or in a usual place. */
export async function helperFolders(rad: string, home: string, env: Env): Promise<string[]> {
  const found = await Promise.all([
    realpath(rad),
    ...['git-remote-rad', 'radicle-node'].map((name) => firstProgram(usualPlaces(name, home, env, thisPlatform))),
  ])
  return found.filter((file) => file !== undefined).map((file) => dirname(file))
}
