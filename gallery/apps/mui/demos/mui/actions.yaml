describe-it:
  start: /
  steps:
    - type: Name
      text: Spring sale
      at: give it a name
    - select: Audience
      option: Returning customers
      at: choose who
    - type: Start date
      text: Mar 15, 2027
      at: set the day

schedule-it:
  steps:
    - slide: Daily budget
      value: 320
      at: slide the budget
    - check: Send me a weekly report
      at: turn on
    - click: Schedule
      at: schedule it
    - wait: { text: 'Spring sale starts on Mar 15, 2027 for returning customers, at $320 a day, with a weekly report.' }
      at: campaign is booked
