import fc from 'fast-check'
import { expect, test } from 'vitest'
import { branchOf } from '../../support/folding'
import { newSandbox } from '../../support/host'

// Random series and edits, folded here and by git-absorb. SECONDS_TO_RUN=120 tries many more.
const seconds = Number(process.env.SECONDS_TO_RUN ?? 0)

function randomOf(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(1e6)), { seed, numRuns: 3000 })
  return (below) => numbers.pop() % below
}

/** Every line is unique, so that there is one right diff, and a hunk is known by its lines. */
function randomCase(seed) {
  const random = randomOf(seed)
  let made = 0
  const misread = new Set()
  const fresh = (amount, mark) => Array.from({ length: amount }, () => `${mark} ${++made}\n`)
  const files = Object.fromEntries(['a', 'dir/b', 'dir/größe'].map((path) => [path, fresh(24, 'base')]))
  const change = (path, times, mark, isCommit) => {
    const lines = files[path]
    let [at, grown] = [random(6), 0]
    for (let left = times; left > 0 && at <= lines.length; left--) {
      const removed = Math.min(random(3), lines.length - at)
      const added = fresh(removed === 0 ? 1 + random(2) : random(4), mark)
      // git-absorb 0.6.9 looks for a commit's plain deletion at its old line number, which is wrong below a hunk that
      // moved it. Its answers for such a file are not compared.
      if (isCommit && added.length === 0 && grown !== 0) misread.add(path)
      lines.splice(at, removed, ...added)
      grown += added.length - removed
      at += added.length + 1 + random(7)
    }
    return [path, lines.join('')]
  }
  const steps = [['Base', Object.fromEntries(Object.entries(files).map(([path, lines]) => [path, lines.join('')]))]]
  for (let number = 1, last = 2 + random(4); number <= last; number++) {
    const changed = Object.keys(files).flatMap((path) =>
      random(3) > 0 ? [change(path, 1 + random(3), `commit ${number}`, true)] : [],
    )
    if (changed.length === 0 || random(4) === 0) {
      files[`new-${number}`] = fresh(5, `commit ${number}`)
      changed.push([`new-${number}`, files[`new-${number}`].join('')])
    }
    steps.push([
      `Commit ${number}\n\nSigned-off-by: Author ${number} <${number}@example.com>`,
      Object.fromEntries(changed),
    ])
  }
  const edits = Object.fromEntries(Object.keys(files).map((path) => change(path, 6, 'edit', false)))
  return { steps, edits, random, misread }
}

/** The subject of the commit that git-absorb gives each hunk to, by the hunk's first changed line. */
function absorbed({ git }) {
  const head = git('rev-parse', 'HEAD')
  git('add', '--all')
  git('absorb', '--force', '--base', 'main')
  const fixups = git('log', '--format=%x00%s', '--patch', '--unified=0', `${head}..`).split('\0').slice(1)
  git('reset', '--quiet', head)
  return new Map(fixups.map((fixup) => [/^[-+](\w.*)/m.exec(fixup)[1], /^fixup! (.*)/.exec(fixup)[1]]))
}

async function tryCase(sandbox, seed) {
  const { steps, edits, random, misread } = randomCase(seed)
  const branch = await branchOf(steps, sandbox, `case-${seed}`)
  const { git } = branch
  const say = (what) => `${what}, with seed ${seed}`
  branch.write(edits)
  const theirs = absorbed(branch)
  git('add', Object.keys(edits)[random(3)])
  const state = () => ({ head: git('rev-parse', 'HEAD'), index: git('ls-files', '--stage') })
  const people = () => git('log', '--format=%an %ae %ad %B', 'main..')
  const [disk, before, authors] = [branch.disk(), state(), people()]

  const plan = await branch.plan()
  const nameOf = ({ hunk }) => (hunk.removed[0] ?? hunk.added[0]).trim()
  const ours = new Map(
    [...plan.edits.values()].map(({ edit, owner }) => [nameOf(edit), plan.links[owner]?.commit.subject]),
  )
  const compared = [...plan.edits.values()].flatMap(({ edit }) => (misread.has(edit.path) ? [] : nameOf(edit)))
  for (const name of compared) expect(ours.get(name), say(`the commit of “${name}”`)).toBe(theirs.get(name))
  expect([...ours.keys()], say('the hunks')).toEqual(expect.arrayContaining([...theirs.keys()]))

  // A third of the hunks go elsewhere: into any commit that can take them, into a new one, or nowhere.
  const chosen = new Map()
  const choose = (edit, { spots }) => {
    const others = [...[...spots.keys()].map((index) => plan.links[index].commit.subject), 'new', 'out']
    const usual = chosen.size === 0 ? 'new' : (ours.get(nameOf(edit)) ?? 'out')
    chosen.set(edit, chosen.size > 0 && random(3) === 0 ? others[random(others.length)] : usual)
    return chosen.get(edit)
  }
  await branch.fold(choose, 'new', plan)
  expect(branch.disk(), say('the working files')).toEqual(disk)
  const patches = git('log', '--format=%x00%s', '--patch', '--unified=0', 'main..').split('\0').slice(1)
  const changes = new Map([
    ...patches.map((patch) => [/.*/.exec(patch)[0], patch]),
    ['out', git('diff', '--unified=0', 'HEAD')],
  ])
  const holders = (line) => [...changes].filter(([, patch]) => `${patch}\n`.includes(`\n${line}`)).map(([name]) => name)
  for (const [{ hunk }, into] of chosen) {
    for (const line of hunk.added) expect(holders(`+${line}`), say(`who adds ${line}`)).toEqual([into])
    // A line that goes in the very commit that wrote it was never there.
    const wrote = (line) => line.startsWith(`${into.toLowerCase()} `)
    for (const line of hunk.removed)
      expect(holders(`-${line}`), say(`who removes ${line}`)).toEqual(wrote(line) ? [] : [into])
  }
  const isKept = (record) => changes.has(/Commit \d+/.exec(record)[0])
  const records = (text) =>
    text
      .split(/\n+(?=Author \d)/)
      .filter((record) => record.startsWith('Author'))
      .map((one) => one.trim())
  expect(records(people()), say('authors, dates and trailers')).toEqual(records(authors).filter(isKept))

  await branch.undo()
  expect(state(), say('the branch and the index after Undo')).toEqual(before)
  expect(branch.disk(), say('the working files after Undo')).toEqual(disk)
  return [...theirs].map(([name, subject]) => ({
    isCompared: compared.includes(name),
    agrees: ours.get(name) === subject,
  }))
}

test(
  'folding agrees with git-absorb, loses no edit and leaves the working files alone',
  { timeout: 120_000 + seconds * 1000 },
  async () => {
    const [sandbox, { seed }, end] = [newSandbox(), fc.readConfigureGlobal(), Date.now() + seconds * 1000]
    const placed = []
    let cases = 0
    while (cases < 4 || Date.now() < end) placed.push(...(await tryCase(sandbox, seed + cases++)))
    const [compared, differing] = [placed.filter((one) => one.isCompared), placed.filter((one) => !one.agrees)]
    if (seconds > 0)
      console.log(
        `${cases} series: git-absorb placed ${placed.length} hunks, ${compared.length} were compared, and ${differing.length} of the others differ`,
      )
    expect(compared.length, 'the hunks that git-absorb placed').toBeGreaterThan(cases)
  },
)
