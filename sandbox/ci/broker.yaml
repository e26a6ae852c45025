db: broker.db
adapters:
  sample:
    command: ./adapter.mjs
    env:
      SAMPLE_CI_CONFIG: adapter.json
triggers:
  - adapter: sample
    filters:
      - !Or
        - !PatchCreated
        - !PatchUpdated
        - !DefaultBranch
