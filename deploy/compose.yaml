# vtsguard and its broker. Run ./make-secrets first; docs/install.md has every step.
# Ports are published on loopback. Give each the address of the network that needs it.
name: vtsguard

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

services:
  mosquitto:
    <<: *hardened
    image: eclipse-mosquitto:2
    user: "1883:1883"
    working_dir: /broker
    entrypoint: [mosquitto, -c, mosquitto.conf]
    command: []
    ports:
      - "127.0.0.1:8883:8883"
    volumes:
      - ./mosquitto.conf:/broker/mosquitto.conf:ro
      - ./mosquitto.acl:/broker/mosquitto.acl:ro
      - ./secrets/broker/passwords:/broker/secrets/broker/passwords:ro
      - ./secrets/broker/broker.crt:/broker/secrets/broker/broker.crt:ro
      - ./secrets/broker/broker.key:/broker/secrets/broker/broker.key:ro

  vtsguard:
    <<: *hardened
    build: ..
    depends_on: [mosquitto]
    ports:
      - "127.0.0.1:8080:8080"
      - "127.0.0.1:10110:10110/udp"
    tmpfs: [/tmp]
    volumes:
      - ./canal:/etc/vtsguard:ro
      - state:/var/lib/vtsguard
    secrets: [mqtt-password, broker-authority]

volumes:
  state:

secrets:
  mqtt-password:
    file: ./secrets/private/vtsguard.password
  broker-authority:
    file: ./secrets/ca.crt
