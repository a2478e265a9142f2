look-it-over:
  start: /
  steps:
    - drag: { css: canvas }
      by: { x: -100, y: 10 }
      at: turn it around
    - wheel: { css: canvas }
      by: -400
      at: move in

make-it-yours:
  steps:
    - click: Coral
      at: the finish
    - click: Switch on
      at: switch it on
    - wait: { text: Coral · Close up from the right · Full speed }
