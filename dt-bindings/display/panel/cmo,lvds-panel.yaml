# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/cmo,lvds-panel.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Chi Mei Optoelectronics (CMO) notebook LVDS panels

maintainers:
  - The panel-cmo developers <panel-cmo@example.org>

description: |
  Single-link and dual-link notebook LVDS panels with an EDID EEPROM and a
  backlight. Their logic supply, Vcc, may be on only briefly without an LVDS
  signal, so the board should be able to switch it.

  The defaults of the voltage and the delays are for a panel that has no
  compatible of its own. A model that has one keeps the figures in its
  datasheet, and a delay property can only make its delay longer.

select:
  properties:
    compatible:
      contains:
        pattern: "^cmo,(lvds-panel|.*[0-9])"
  required:
    - compatible

properties:
  compatible:
    minItems: 1
    items:
      - enum:
          - cmo,lvds-panel  # any panel, described by its EDID or panel-timing
          - cmo,n121i1-l02
          - cmo,n141i1-l02
          - cmo,n141i1-l03
          - cmo,n141i3-l05
          - cmo,n154i1-l07
          - cmo,n201j4-l01
      - const: panel-lvds  # only for display drivers that require it

  power-supply:
    description:
      The regulator that supplies Vcc. Its voltage must be that of the named
      model, or the one in cmo,vcc-microvolt.

  edid-supply:
    description: The regulator on the 3.3 V pin that supplies only the EEPROM.

  enable-gpios:
    maxItems: 1
    description:
      The GPIO that switches Vcc. If there is also a power-supply, this switch
      is between that regulator and the panel.

  bist-gpios:
    maxItems: 1
    description: The GPIO that starts the panel's built-in self-test (BIST).

  data-mapping:
    enum: [ jeida-18, jeida-24, vesa-24 ]

  cmo,vcc-microvolt:
    minimum: 1800000
    maximum: 24000000
    default: 3300000
    description:
      The nominal voltage of Vcc. The supply may differ from it by 10 %. For a
      panel that has its own compatible, it must be the datasheet's voltage.

  cmo,signal-on-delay-ms:
    maximum: 10000
    default: 10
    description:
      The least time from switching Vcc on until the LVDS signal starts. It
      includes the time that Vcc takes to rise.

  cmo,backlight-on-delay-ms:
    maximum: 10000
    default: 200
    description:
      The least time from a valid LVDS signal until the backlight goes on.

  cmo,backlight-off-delay-ms:
    maximum: 10000
    default: 200
    description:
      The least time from the backlight going off until the LVDS signal ends.

  cmo,vcc-off-time-ms:
    maximum: 10000
    default: 500
    description:
      The least time for which Vcc stays off after it has fallen.

  cmo,pixel-clock-hz:
    description:
      The pixel clock to use if the display controller cannot make the panel's
      own. For a dual-link panel, it is the sum of both links. The blanking of
      a listed model is adjusted to keep the refresh rate near 60 Hz.

  cmo,host-clocks-hz:
    minItems: 1
    maxItems: 255
    description:
      The pixel clocks that the display controller can make. For a dual-link
      panel, each is the sum of both links. The one that suits the panel best
      is used. panel-timing and cmo,pixel-clock-hz override this list.

  cmo,links:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [ 1, 2 ]
    description:
      1 for a single-link panel, or 2 for a dual-link panel. Without this
      property, the number is taken from the EDID, or guessed from the width.

  cmo,transparent-serializer:
    type: boolean
    description:
      The port is connected to a parallel RGB output. An LVDS serializer that
      needs no driver is between that output and the panel.

  pclk-sample:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [ 0, 1 ]
    description:
      The clock edge on which that serializer samples, 0 for falling and 1 for
      rising. It overrides pixelclk-active in a panel-timing.

  backlight: true
  ddc-i2c-bus: true
  height-mm: true
  label: true
  panel-timing: true
  port: true
  rotation: true
  width-mm: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    patternProperties:
      "^port@[01]$":
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false

        properties:
          dual-lvds-odd-pixels:
            type: boolean
          dual-lvds-even-pixels:
            type: boolean

    if:
      required: [ port@0, port@1 ]
    then:
      oneOf:
        - properties:
            port@0:
              required: [ dual-lvds-odd-pixels ]
            port@1:
              required: [ dual-lvds-even-pixels ]
        - properties:
            port@0:
              required: [ dual-lvds-even-pixels ]
            port@1:
              required: [ dual-lvds-odd-pixels ]

required:
  - compatible

dependencies:
  pclk-sample: [ "cmo,transparent-serializer" ]

allOf:
  - $ref: panel-common.yaml#

  - if:
      properties:
        compatible:
          contains:
            const: cmo,lvds-panel
    then:
      anyOf:
        - required: [ ddc-i2c-bus ]
        - required: [ panel-timing ]
    else:
      properties:
        cmo,links: false
        height-mm: false
        width-mm: false

  # The 6-bit, single-link models
  - if:
      properties:
        compatible:
          contains:
            enum:
              - cmo,n121i1-l02
              - cmo,n141i1-l02
              - cmo,n141i1-l03
              - cmo,n141i3-l05
              - cmo,n154i1-l07
    then:
      properties:
        data-mapping:
          enum: [ jeida-18, jeida-24 ]
        cmo,vcc-microvolt:
          const: 3300000
        cmo,pixel-clock-hz:
          minimum: 50000000
          maximum: 80000000
        ports:
          properties:
            port@1: false

  - if:
      properties:
        compatible:
          contains:
            const: cmo,n201j4-l01
    then:
      properties:
        data-mapping:
          const: vesa-24
        cmo,vcc-microvolt:
          const: 5000000
        cmo,pixel-clock-hz:
          minimum: 100000000
          maximum: 165000000

  - if:
      properties:
        compatible:
          contains:
            enum:
              - cmo,n121i1-l02
              - cmo,n154i1-l07
              - cmo,n201j4-l01
    then:
      properties:
        bist-gpios: false

additionalProperties: false

examples:
  - |
    panel {
        compatible = "cmo,n141i1-l03";
        power-supply = <&lcd_3v3>;
        backlight = <&backlight>;
        data-mapping = "jeida-18";

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "cmo,n201j4-l01";
        power-supply = <&lcd_5v>;
        backlight = <&backlight>;
        data-mapping = "vesa-24";
        cmo,pixel-clock-hz = <148500000>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds0_out>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds1_out>;
                };
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "cmo,lvds-panel";
        power-supply = <&lcd_3v3>;
        edid-supply = <&io_3v3>;
        ddc-i2c-bus = <&i2c1>;
        bist-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
        backlight = <&backlight>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "cmo,lvds-panel";
        enable-gpios = <&gpio 4 0>;
        backlight = <&backlight>;
        width-mm = <344>;
        height-mm = <193>;

        panel-timing {
            clock-frequency = <69300000>;
            hactive = <1366>;
            hfront-porch = <16>;
            hsync-len = <34>;
            hback-porch = <50>;
            vactive = <768>;
            vfront-porch = <2>;
            vsync-len = <6>;
            vback-porch = <12>;
        };

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "cmo,lvds-panel";
        power-supply = <&lcd_5v>;
        backlight = <&backlight>;
        data-mapping = "vesa-24";
        cmo,vcc-microvolt = <5000000>;
        cmo,signal-on-delay-ms = <30>;
        cmo,backlight-on-delay-ms = <450>;
        cmo,backlight-off-delay-ms = <400>;
        cmo,vcc-off-time-ms = <1000>;

        panel-timing {
            clock-frequency = <65000000>;
            hactive = <1024>;
            hfront-porch = <24>;
            hsync-len = <136>;
            hback-porch = <160>;
            vactive = <768>;
            vfront-porch = <3>;
            vsync-len = <6>;
            vback-porch = <29>;
        };

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };
...
