# Port 4817 is named twice: change both to move the app. The command runs in the project root.
url: http://127.0.0.1:4817
server:
  command: node demos/app/server.mjs
  env: { PORT: 4817 }
persona: keynote
viewport: 1280x720
address: app.sooner.example
sounds: true
