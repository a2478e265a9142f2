title:
  card: { title: Get paid Sooner, subtitle: 'Overdue invoices, chased for you' }

scene-1:
  start: /
  steps:
    - highlight: { role: region, name: Overdue }
      style: spotlight
      hold: 2s
      at: but $48,000
    - click: { role: link, name: Invoices }
      at: somewhere in your invoices
    - scroll: { text: Haldermoor Freight }
      at: under everything
    - arrow: 62 days late
      label: The oldest, and the largest
      at: nobody wants

scene-2:
  steps:
    - click: { role: button, name: New follow-up }
      at: let Sooner write them
    - type: { label: Name }
      text: October close
      at: give the follow-up a name
    - select: { label: Tone }
      option: Friendly
      at: choose a tone
    - click: { role: button, name: Save follow-up }
      at: a link to pay
    - note: Six reminders, written in seconds
      delay: 0.5s

# A scene with its own start opens a fresh page, so scenes 3 and 4 can be recorded without 1 and 2.
scene-3:
  start: /collections
  steps:
    - lowerThird: Haldermoor Freight
      subtitle: Owes $18,000, and is 62 days late
      at: does your biggest
    - drag: { role: article, name: Haldermoor Freight }
      to: { role: region, name: Payment plan }
      at: move them
    - click: { role: button, name: Collect all }
      at: collect it all
    - wait: { text: '$30,000 collected from 5 customers' }
      at: and watch the money

scene-4:
  steps:
    - click: { role: link, name: Overview }
      at: the month closes
    - highlight: { role: region, name: Overdue }
      style: ring
      hold: 2s
      at: with nothing left
