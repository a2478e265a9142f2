pick-a-cabin:
  start: /
  steps:
    - click: Pine Ridge
      at: open a cabin
    - wait: { text: Sunny all weekend }
      at: the forecast

book-it:
  steps:
    - type: Nights
      text: '3'
      at: three nights
    - click: Book now
      at: book it
    - wait: { text: 'Booked: 3 nights for $495' }
      at: all set
    - history: back
      at: go back
    - wait: { text: Yours for 3 nights }
