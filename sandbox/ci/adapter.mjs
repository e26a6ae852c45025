#!/usr/bin/env node
// A small CI adapter: it runs the commit's ci.sh, with no isolation at all. Fit for sample data only.
import { execFileSync, spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { appendFileSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'

const { logs, url } = JSON.parse(readFileSync(process.env.SAMPLE_CI_CONFIG, 'utf8'))
const request = JSON.parse(readFileSync(0, 'utf8'))
const commit = request.patch?.after ?? request.after
const home = execFileSync('rad', ['path'], { encoding: 'utf8' }).trim()
const storage = join(home, 'storage', request.repository.id.replace('rad:', ''))

const id = randomUUID()
const log = join(logs, `${id}.log`)
appendFileSync(log, `Testing commit ${commit}\n`)
console.log(JSON.stringify({ response: 'triggered', run_id: { id }, info_url: `${url}/${id}.log` }))

const work = mkdtempSync(join(logs, 'work-'))
execFileSync('tar', ['-x', '-C', work], { input: execFileSync('git', ['--git-dir', storage, 'archive', commit]) })
const output = openSync(log, 'a')
const { status } = spawnSync('sh', ['ci.sh'], { cwd: work, stdio: ['ignore', output, output] })
rmSync(work, { recursive: true })
appendFileSync(log, `ci.sh ended with code ${status}\n`)
console.log(JSON.stringify({ response: 'finished', result: status === 0 ? 'success' : 'failure' }))
