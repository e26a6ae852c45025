import { nativePlanFile } from './test-result'

/** In the working copy, for the person to take to the CI machine. */
export const brokerFile = '.radicle/ci-node/broker.yaml'
export const stepsFile = '.radicle/ci-node/README.md'

export function nativePlan(script: readonly string[]): string {
  return `# radicle-native-ci runs these lines with bash, in a fresh clone. The first one that fails ends the run.
shell: |
${script.map((line) => `  ${line}\n`).join('')}`
}

export function brokerConfig(rid: string): string {
  return `db: broker.db
adapters:
  native:
    command: radicle-native-ci
    config_env: RADICLE_NATIVE_CI
    config:
      state: runs
      log: native.log
      # Where a web server shows the folder "runs". Without it, results have no log.
      # base_url: https://ci.example.org/runs
    env:
      # The code under test is not given the key's passphrase or ssh-agent.
      RAD_PASSPHRASE: ''
      SSH_AUTH_SOCK: ''
triggers:
  - adapter: native
    filters:
      - !And
        - !Repository ${rid}
        # Code is not isolated, so only these people's is run.
        - !Or
          - !AnyDelegate
          # - !Node z6Mk...
        - !Or
          - !PatchCreated
          - !PatchUpdated
          - !DefaultBranch
`
}

export function ciNodeSteps(rid: string): string {
  return `# Setting up a CI node

A CI node tests patches and the default branch, and publishes each result. You can do without one:
**Test and Merge** and **Run CI Locally** run the tests on your own machine.

1. Commit \`${nativePlanFile}\`, and get it onto the default branch. The node needs no other file in the repository.

2. Choose a machine, or an account, that holds nothing of value: the tests are not isolated from it. Install
   [Radicle](https://radicle.dev), Rust and the project's own tools there, and then:

   \`\`\`sh
   cargo install --locked radicle-ci-broker radicle-native-ci
   rad auth --alias ci-node
   rad node start
   rad seed ${rid} --scope all
   \`\`\`

   For a private repository, a delegate must first allow this node. \`rad self --did\` prints its id.

3. Copy \`broker.yaml\` from this folder to an empty folder on that machine. To have logs, serve that folder's \`runs\`
   with any web server, and put its address into \`base_url\`.

4. Start the broker in that folder. If the key has a passphrase, set \`RAD_PASSPHRASE\` first, or no result is published.
   The broker ends when the node does.

   \`\`\`sh
   cib --config broker.yaml process-events
   \`\`\`

5. On your own machine, run \`rad follow\` with the CI node's id. Its results then reach you, and are trusted.

The broker runs only what a delegate pushes. To test a contributor's patches too, add a \`!Node\` line with their node id
to \`broker.yaml\`. **Test and Merge** can have anyone's patch tested there, since a delegate then pushes it.
`
}
