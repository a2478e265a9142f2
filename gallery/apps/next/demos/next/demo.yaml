url: http://127.0.0.1:4732
server:
  command: npm run dev
  env:
    NEXT_TELEMETRY_DISABLED: '1'
    npm_config_registry: http://127.0.0.1:4732 # Next's version check has no switch, so it asks the app itself
hide: [nextjs-portal] # the dev server's badge
video: { size: 1280x720 }
