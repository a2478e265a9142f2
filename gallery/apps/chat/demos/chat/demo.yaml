url: http://127.0.0.1:4731
server: { command: node server.mjs }
video: { size: 1280x720 }
