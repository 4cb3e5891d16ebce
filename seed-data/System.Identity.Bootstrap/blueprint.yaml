# Raise the version with every change to the seed: tenants that have this one ignore other content.
blueprintId: System.Identity.Bootstrap-1.0.0
description: The roles, scopes, resources and clients that every tenant starts with.
seedDataPath: seed-data/entities.yaml
