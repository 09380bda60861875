self_test:
  fields:
    config_entry_id:
      selector:
        config_entry:
          integration: tlc2mqtt
    chain:
      example: shelf
      selector:
        text:

set_lights:
  fields:
    lights:
      required: true
      example: |
        light.desk: "off"
        light.accent:
          brightness_pct: 60
          rgb_color: [255, 128, 0]
      selector:
        object:
    transition:
      selector:
        number:
          min: 0
          max: 86400
          step: any
          mode: box
          unit_of_measurement: s
