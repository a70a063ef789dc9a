# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/backlight/maxim,max8759.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Maxim MAX8759 CCFL inverter

maintainers:
  - The panel-cmo developers <panel-cmo@example.org>

description:
  A cold-cathode lamp controller on SMBus, at up to 100 kHz. The inverter built
  into the CMO N141I3-L05 is believed to use it, or a chip with the same
  registers.

properties:
  compatible:
    const: maxim,max8759

  reg:
    const: 0x2c

  power-supply:
    description: Feeds the chip, and must be up for it to answer.

  brightness-levels:
    description: The register value of each step. By default all 256 are steps.
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 2
    maxItems: 256
    items:
      maximum: 255

  default-brightness-level:
    description: The step to start at. By default it is the middle one.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255

required:
  - compatible
  - reg

additionalProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        backlight@2c {
            compatible = "maxim,max8759";
            reg = <0x2c>;
            power-supply = <&always_5v>;
            brightness-levels = <44 64 77 86 122 159 219 255>;
            default-brightness-level = <5>;
        };
    };
...
