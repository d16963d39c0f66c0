# Make the master key first, readable by the image's user:
#   (umask 077; openssl rand -hex 32 > master.key) && sudo chown 1000 master.key
services:
  keyward:
    build: ..
    restart: unless-stopped
    stop_grace_period: 30s
    ports:
      - 127.0.0.1:8750:8750
    volumes:
      - data:/data
    secrets:
      - keyward_master_key
    read_only: true
    tmpfs: /tmp
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]

secrets:
  keyward_master_key:
    file: ./master.key

volumes:
  data:
