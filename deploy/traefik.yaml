# Dynamic configuration that guards your own service, here on port 9000, with Keyward's API keys.
http:
  routers:
    # Each router names its model. Never take the model from the request.
    gpt-4o:
      rule: PathPrefix(`/gpt-4o/`)
      middlewares: [keyward-gpt-4o, drop-key]
      service: guarded
  middlewares:
    keyward-gpt-4o:
      forwardAuth:
        address: http://127.0.0.1:8750/api/v1/verify?model=gpt-4o
        authResponseHeaders: [X-Keyward-Key-Id, X-Keyward-Tier, X-Keyward-Client]
    drop-key:
      headers:
        customRequestHeaders:
          Authorization: ''
          X-API-Key: ''
  services:
    guarded:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:9000
