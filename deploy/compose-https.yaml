# Keyward behind Caddy, which gets a certificate and renews it. The name must lead to this machine, on ports 80 and 443.
# Make master.key as compose.yaml says, and then:
#   KEYWARD_DOMAIN=keyward.example.com docker compose -f compose-https.yaml up -d
services:
  keyward:
    extends:
      file: compose.yaml
      service: keyward
    command:
      - start
      - --host=0.0.0.0
      - --public-url=https://${KEYWARD_DOMAIN:?Set KEYWARD_DOMAIN to the server's name}
      - --trust-proxy
    # Keyward believes the proxy's headers, so nothing else may reach it.
    ports: !reset []

  caddy:
    image: caddy:2
    restart: unless-stopped
    environment:
      KEYWARD_DOMAIN: ${KEYWARD_DOMAIN}
    ports:
      - 80:80
      - 443:443
    volumes:
      - ./caddy-tls.conf:/etc/caddy/Caddyfile:ro
      - certificates:/data
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]
    security_opt: [no-new-privileges:true]

secrets:
  keyward_master_key:
    file: ./master.key

volumes:
  data:
  certificates:
