# yaml-language-server: $schema=../schemas/overlay.schema.json
#
# URIs for development on one machine. `Apply-IdentityOverlay` adds them to their clients as
# `overlay:local-dev`, and `octo-cli -c CleanClientOverlays` takes them away again.
overlayName: local-dev

clients:
  - clientId: octo-data-refinery-studio
    redirectUris:
      - http://localhost:4200/auth-callback
      - http://localhost:4200/silent-renew
    postLogoutRedirectUris:
      - http://localhost:4200/
    allowedCorsOrigins:
      - http://localhost:4200

  - clientId: octo-cli
    redirectUris:
      - http://localhost:5000/callback

  - clientId: octo-idenityServices-swagger
    redirectUris:
      - https://localhost:5003/swagger/oauth2-redirect.html
    allowedCorsOrigins:
      - https://localhost:5003

  - clientId: octo-mcpServices-swagger
    redirectUris:
      - https://localhost:5017/swagger/oauth2-redirect.html
    allowedCorsOrigins:
      - https://localhost:5017
