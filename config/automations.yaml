# Examples for Home Assistant's automations.yaml. Replace the entity IDs with your own.

- id: tlc2mqtt_fault_notification
  alias: Notify on an LED fault
  use_blueprint:
    path: tlc2mqtt/fault_notification.yaml

# Most chips can test only the LEDs that are lit, so a rarely used one needs this.
- id: tlc2mqtt_weekly_self_test
  alias: Weekly LED self-test
  triggers:
    - trigger: time
      at: "12:00:00"
      weekday: sun
  actions:
    - action: tlc2mqtt.self_test
      data:
        chain: shelf
      response_variable: result
    - if: "{{ not result.ok }}"
      then:
        - action: persistent_notification.create
          data:
            title: LED self-test failed
            message: "Link {{ result.link }}, faults: {{ result.faults | count }}. See [Repairs](/config/repairs)."

- id: tlc2mqtt_evening
  alias: Evening lights
  triggers:
    - trigger: sun
      event: sunset
  actions:
    - action: tlc2mqtt.set_lights
      data:
        transition: 2
        lights:
          light.shelf_chip_0_desk: "off"
          light.shelf_chip_0_accent:
            brightness_pct: 60
            rgb_color: [255, 128, 0]
