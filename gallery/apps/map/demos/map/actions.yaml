x-map: &map { css: '#map' }

find-the-market:
  start: /
  steps:
    - wheel: *map
      position: { x: 480, y: 325 }
      by: -300
      at: zoom in
    - drag: *map
      position: { x: 750, y: 375 }
      by: { x: -174, y: 18 }
      at: drag across
    - hover: Germany
      at: a country

read-the-trend:
  steps:
    - click: Poland
      at: choose Poland
    - hover: { css: '#chart' }
      position: { x: 318, y: 220 }
      at: last quarter
    - wait: { text: 'Poland: best in Q4 · Zoom 5 at 50°N 8°E' }
