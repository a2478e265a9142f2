x-board: &board { css: canvas.interactive }

add-a-service:
  start: /
  steps:
    - click: Rectangle
      at: pick a shape
    - drag: *board
      position: { x: 900, y: 200 }
      by: { x: 190, y: 100 }
      at: drag it
    - press: Enter
    - write: Payments
      at: give it a name
    - press: Escape

connect-it:
  steps:
    - click: Arrow
      at: take an arrow
    - drag: *board
      position: { x: 776, y: 250 }
      by: { x: 118, y: 6 }
      modifiers: [Shift] # keeps it level
      at: join the two

sign-it-off:
  steps:
    - click: Draw
      at: grab the pen
    - drag: *board
      position: { x: 950, y: 385 }
      via: [{ x: 985, y: 425 }, { x: 1015, y: 378 }, { x: 1060, y: 335 }]
      at: tick it off
    - wait: { text: Shop calls API · API calls Payments · 1 mark }
