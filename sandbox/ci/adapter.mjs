#!/usr/bin/env node
// A small CI adapter: it runs the commit's ci.sh, with no isolation at all. Fit for sample data only.
import { execFileSync, spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { appendFileSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

const { logs, url } = JSON.parse(readFileSync(process.env.SAMPLE_CI_CONFIG, 'utf8'))
const request = JSON.parse(readFileSync(0, 'utf8'))
const commit = request.patch?.after ?? request.after
const home = execFileSync('rad', ['path'], { encoding: 'utf8' }).trim()
const storage = join(home, 'storage', request.repository.id.replace('rad:', ''))

const id = randomUUID()
const log = join(logs, `${id}.log`)
appendFileSync(log, `Testing commit ${commit}\n`)
console.log(JSON.stringify({ response: 'triggered', run_id: { id }, info_url: `${url}/${id}.log` }))

// The broker announces a run only when it ends. Announcing its start lets other nodes show it as running.
if (process.env.ANNOUNCE_START) {
  const rid = request.repository.id
  const recorded = () => spawnSync('rad-job', ['--repository', rid, 'show', commit]).stdout?.includes(id)
  for (let tries = 0; tries < 100 && !recorded(); tries++) await setTimeout(50)
  spawnSync('rad', ['sync', rid, '--announce'])
}

const work = mkdtempSync(join(logs, 'work-'))
execFileSync('tar', ['-x', '-C', work], { input: execFileSync('git', ['--git-dir', storage, 'archive', commit]) })
const output = openSync(log, 'a')
const { status } = spawnSync('sh', ['ci.sh'], { cwd: work, stdio: ['ignore', output, output] })
rmSync(work, { recursive: true })
appendFileSync(log, `ci.sh ended with code ${status}\n`)
console.log(JSON.stringify({ response: 'finished', result: status === 0 ? 'success' : 'failure' }))
