blueprint:
  name: Notify on an LED fault
  description: Shows a notification when a tlc2mqtt bridge raises a fault, and can send it to your phone.
  domain: automation
  input:
    notifiers:
      name: Also send to
      default: []
      selector:
        entity:
          multiple: true
          filter:
            domain: notify
    topic:
      name: Event topic
      description: Change it if you changed `base_topic`, or replace `+` with an ID to hear one bridge only.
      default: tlc2mqtt/+/event
      selector:
        text:

# A failed supply raises a fault on every chip at once.
mode: queued
max: 256

triggers:
  - trigger: mqtt
    topic: !input topic
    value_template: "{{ value_json.event_type }}"
    payload: raised

variables:
  notifiers: !input notifiers
  fault: "{{ trigger.payload_json }}"

actions:
  - action: persistent_notification.create
    data:
      title: LED fault
      # Notifications are Markdown, and the message has users' names in it.
      message: >-
        {{ fault.message | regex_replace('([!-/:-@\\[-`{-~])', '\\\\\\1') }}
      # A fault that comes back replaces its own notification.
      notification_id: "{{ [trigger.topic, fault.chain, fault.chip, fault.fault, fault.channels] | join('_') | slugify }}"
  - if: "{{ notifiers | count > 0 }}"
    then:
      - action: notify.send_message
        target:
          entity_id: "{{ notifiers }}"
        data:
          message: "{{ fault.message }}"
