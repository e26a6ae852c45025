import { posix, win32, type PlatformPath } from 'node:path'

/** All that differs between systems. Only Linux has been tried; the rest follows each system's documentation. */
export interface Platform {
  path: PlatformPath
  program(name: string): string
  /** Whether a child can be ended together with its own children by one signal. */
  hasProcessGroups: boolean
  /** On Windows, Node.js takes a socket's path for a named pipe's, so it cannot reach the Radicle node's. */
  opensUnixSockets: boolean
  sshAgent(env: Readonly<Record<string, string | undefined>>): string | undefined
  /** Whether running this git could open a dialog that offers to install one. */
  mayBeGitStub(file: string): boolean
  /** Whether `path` is `folder` or lies in it, however case and slashes are written. */
  isWithin(folder: string, path: string): boolean
  samePath(a: string, b: string): boolean
}

export function platformOf(system: NodeJS.Platform): Platform {
  const isWindows = system === 'win32'
  const path = isWindows ? win32 : posix
  const fold = (file: string) => {
    const whole = path.join(file, path.sep)
    return isWindows || system === 'darwin' ? whole.normalize().toLowerCase() : whole
  }
  return {
    path,
    program: (name) => (isWindows ? `${name}.exe` : name),
    hasProcessGroups: !isWindows,
    opensUnixSockets: !isWindows,
    sshAgent: (env) => env['SSH_AUTH_SOCK'] ?? (isWindows ? String.raw`\\.\pipe\openssh-ssh-agent` : undefined),
    mayBeGitStub: (file) => system === 'darwin' && file === '/usr/bin/git',
    isWithin: (folder, file) => fold(file).startsWith(fold(folder)),
    samePath: (a, b) => fold(a) === fold(b),
  }
}

export const thisPlatform = platformOf(process.platform)
