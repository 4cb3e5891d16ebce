# yaml-language-server: $schema=../../../schemas/seed.schema.json

roles:
  - { rtId: '660000000000000000000001', name: TenantManagement }
  - { rtId: '660000000000000000000002', name: UserManagement }
  - { rtId: '660000000000000000000003', name: CommunicationManagement }
  - { rtId: '660000000000000000000004', name: Development }
  - { rtId: '660000000000000000000005', name: AdminPanelManagement }
  - { rtId: '660000000000000000000006', name: BotManagement }
  - { rtId: '660000000000000000000007', name: DashboardManagement }
  - { rtId: '660000000000000000000008', name: DashboardViewer }
  - { rtId: '660000000000000000000009', name: ReportingManagement }
  - { rtId: '66000000000000000000000a', name: ReportingViewer }
  - { rtId: '66000000000000000000000b', name: DataModelManagement }
  - { rtId: '66000000000000000000000c', name: StreamDataAdmin }
  - { rtId: '66000000000000000000000d', name: StreamDataWriter }
  - { rtId: '66000000000000000000000e', name: StreamDataReader }

groups:
  - name: TenantOwners
    rtId: '660000000000000000000040'
    groupDescription: Its members hold every default role.
    roles:
      - TenantManagement
      - UserManagement
      - CommunicationManagement
      - Development
      - AdminPanelManagement
      - BotManagement
      - DashboardManagement
      - DashboardViewer
      - ReportingManagement
      - ReportingViewer
      - DataModelManagement
      - StreamDataAdmin
      - StreamDataWriter
      - StreamDataReader

# isEnabled is spelt out so that `octo-identity reset-admin --restore-defaults` puts it back.
identityResources:
  - name: openid
    rtId: '66000000000000000000000f'
    isEnabled: true
    displayName: Your user id
    userClaims: [sub]
    isRequired: true
  - name: profile
    rtId: '660000000000000000000010'
    isEnabled: true
    displayName: Your name
    userClaims: [name, given_name, family_name]
  - name: email
    rtId: '660000000000000000000011'
    isEnabled: true
    displayName: Your e-mail address
    userClaims: [email, email_verified]
  - name: role
    rtId: '660000000000000000000012'
    isEnabled: true
    displayName: Your roles
    userClaims: [role]
  - name: allowed_tenants
    rtId: '660000000000000000000013'
    isEnabled: true
    displayName: The tenants that you may use
    userClaims: [allowed_tenants]

apiScopes:
  - name: octo_api
    rtId: '660000000000000000000014'
    isEnabled: true
    displayName: Full access
    description: Read and write access to all OctoMesh APIs
  - name: octo_api.read_only
    rtId: '660000000000000000000015'
    isEnabled: true
    displayName: Read only
    description: Read-only access to all OctoMesh APIs
  - name: octo_api.data_model_management
    rtId: '660000000000000000000016'
    isEnabled: true
    displayName: Manage data models

apiResources:
  - name: octoAPI
    rtId: '660000000000000000000020'
    isEnabled: true
    displayName: Octo API
    description: Unified access to all Octo platform APIs
    scopes: [octo_api, octo_api.read_only, octo_api.data_model_management]
    userClaims: [role]
  - name: '${octo.mcp.publicUrl}/'
    rtId: '660000000000000000000021'
    isEnabled: true
    displayName: MCP server
    scopes: [octo_api, octo_api.read_only, octo_api.data_model_management]
    userClaims: [role]
    requireResourceIndicator: true

# Every client may also ask for openid, profile, email and role.
clients:
  - clientId: octo-data-refinery-studio
    rtId: '660000000000000000000030'
    isEnabled: true
    clientName: Data Refinery Studio
    clientUri: '${octo.identity.refineryStudioUrl}'
    allowedGrantTypes: [authorization_code]
    allowedScopes: [allowed_tenants, octo_api]
    isOfflineAccessEnabled: true
    redirectUris:
      - '${octo.identity.refineryStudioUrl}/'
      - '${octo.identity.authorityUrl}/studio/' # The built-in Studio
      - '{{family.local-dev}}'
    postLogoutRedirectUris:
      - '${octo.identity.refineryStudioUrl}/'
      - '${octo.identity.authorityUrl}/studio/'
      - '{{family.local-dev}}'
    allowedCorsOrigins:
      - '${octo.identity.refineryStudioUrl}'
      - '{{family.local-dev}}'
    frontChannelLogoutUri: '${octo.identity.refineryStudioUrl}/logout/callback'

  - clientId: octo-cli
    rtId: '660000000000000000000031'
    isEnabled: true
    allowedGrantTypes: ['urn:ietf:params:oauth:grant-type:device_code']
    allowedScopes: [octo_api]
    isOfflineAccessEnabled: true

  # The misspelling is OctoMesh's, and existing overlay files rely on it.
  - clientId: octo-idenityServices-swagger
    rtId: '660000000000000000000032'
    isEnabled: true
    clientName: Swagger UI of the identity API
    clientUri: '${octo.identity.authorityUrl}'
    allowedGrantTypes: [authorization_code]
    allowedScopes: [octo_api, octo_api.read_only]
    redirectUris: ['${octo.identity.authorityUrl}/swagger/oauth2-redirect.html']
    postLogoutRedirectUris: ['${octo.identity.authorityUrl}/']
    allowedCorsOrigins: ['${octo.identity.authorityUrl}']

  - clientId: octo-mcpServices-swagger
    rtId: '660000000000000000000033'
    isEnabled: true
    clientName: Swagger UI of the MCP server
    clientUri: '${octo.mcp.publicUrl}'
    allowedGrantTypes: [authorization_code]
    allowedScopes: [octo_api]
    redirectUris: ['${octo.mcp.publicUrl}/swagger/oauth2-redirect.html']
    postLogoutRedirectUris: ['${octo.mcp.publicUrl}/']
    allowedCorsOrigins: ['${octo.mcp.publicUrl}']

  - clientId: octo-mcpServices-device
    rtId: '660000000000000000000034'
    isEnabled: true
    clientName: MCP clients
    allowedGrantTypes: ['urn:ietf:params:oauth:grant-type:device_code']
    allowedScopes: [octo_api, offline_access]
    isOfflineAccessEnabled: true
