scene-1:
  card: { title: 'Hello, demofly', subtitle: Product demo videos as code }

scene-2:
  terminal: { cwd: demos/hello, env: { PORT: 4818 } }
  require: [node]
  steps:
    - run: node show.mjs narration.md 2
      at: starts with
    - highlight: These are the words you are hearing now.
      at: These are the words
      hold: 2s

# The next two scenes carry on in the same shell.
scene-3:
  terminal:
  steps:
    - run: node show.mjs actions.yaml 5
      at: Then you say
    - highlight: 'at: collect every payment'
      label: The click lands on these words
      at: a phrase
      hold: 3s

scene-4:
  terminal:
  setup:
    # This works in both bash and PowerShell: each fills in its own arguments, and leaves the other's empty.
    - run: function demofly { node ../../dist/cli/main.js $args $1 $2; }; cd ../app
  steps:
    - run: demofly lint hello
      at: Here is demofly
    - run: node server.mjs
      at: Start your app
    - wait: Sooner is at
    - highlight: /http:\S+/
      at: it stays up

scene-5:
  start: /
  steps:
    - click: { role: link, name: Collections }
      at: Open the board
    - click: { role: button, name: Collect all }
      at: collect every payment
    - wait: { text: collected from }

scene-6:
  card: { title: Now tell yours, subtitle: demofly create my-demo }
