# Settings for every demo in this project. A demo's own demo.yaml wins over them, and flags over both.

# url: http://localhost:3000
# server: { command: npm run dev }
persona: keynote # keynote | standup | hype
check:
  text: true # `demofly check` fails when the words on the page have changed
