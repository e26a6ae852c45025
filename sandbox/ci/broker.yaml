db: broker.db
adapters:
  sample:
    command: ./adapter.mjs
    env:
      SAMPLE_CI_CONFIG: adapter.json
      ANNOUNCE_START: 'yes'
triggers:
  - adapter: sample
    filters:
      - !Or
        - !PatchCreated
        - !PatchUpdated
        - !DefaultBranch
