# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's edges as a VCD file and as an SVG timing diagram."""

from bench_trace import AT_LEAST, AT_MOST, WIRES, Interval, Trace

WIDTH, LEFT, RIGHT = 900, 70, 20
ROW, SWING, PANEL = 40, 16, 165
LEAD_MS, SPAN_MS = 100, 3000
RED, GREEN, INK = "#c62828", "#2e7d32", "#222"
LABELS = {"vcc": "Vcc", "signal": "LVDS", "lamp": "Lamp"}


def vcd(traces: dict[str, Trace]) -> str:
    lines = ["$timescale 1 us $end"]
    changes = []
    for number, (driver, trace) in enumerate(traces.items()):
        scope = driver.replace("-", "_").replace("+", "_")
        lines.append(f"$scope module {scope} $end")
        for index, wire in enumerate(WIRES):
            code = chr(ord("A") + number * len(WIRES) + index)
            lines.append(f"$var wire 1 {code} {scope}_{wire} $end")
            changes.append((0, f"0{code}"))
            changes += [(round(ms * 1000), f"{level:d}{code}")
                        for ms, name, level in trace.edges if name == wire]
        lines.append("$upscope $end")
    lines.append("$enddefinitions $end")

    now = -1
    for us, change in sorted(changes, key=lambda change: change[0]):
        if us != now:
            lines.append(f"#{us}")
            now = us
        lines.append(change)
    lines.append(f"#{now + 100_000}")
    return "\n".join(lines) + "\n"


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{words}</text>'


def x_of(ms: float) -> float:
    return LEFT + (ms + LEAD_MS) * (WIDTH - LEFT - RIGHT) / SPAN_MS


def draw_interval(interval: Interval, origin: float, top: int) -> list[str]:
    start, end = x_of(interval.start - origin), x_of(interval.end - origin)
    y = top + WIRES.index(interval.wire) * ROW
    colour = RED if interval.broken else GREEN
    label = f"{interval.name} {interval.ms:.0f}"
    if interval.broken and interval.name in AT_MOST:
        label += f" &gt; {AT_MOST[interval.name]}"
    elif interval.broken:
        label += f" &lt; {AT_LEAST[interval.name]}"
    weight = "bold" if interval.broken else "normal"
    return [
        f'<rect x="{start - 1:.1f}" y="{y - SWING}" height="{SWING}" '
        f'width="{end - start + 2:.1f}" fill="{colour}" opacity="0.3"/>',
        text((start + end) / 2, y + 13, label, f'fill="{colour}" '
             f'font-size="11" font-weight="{weight}" text-anchor="middle"'),
    ]


def draw_trace(driver: str, trace: Trace, top: int) -> list[str]:
    origin = trace.marks["on"]
    intervals = [i for i in trace.intervals() if i.start >= origin]
    broken = sorted({i.name for i in intervals if i.broken})
    verdict = "breaks " + ", ".join(broken) if broken else "keeps every limit"
    parts = [text(10, top - 30, f"{driver}: {verdict}", 'font-weight="bold" '
                  f'font-size="14" fill="{RED if broken else GREEN}"')]

    for row, wire in enumerate(WIRES):
        y = top + row * ROW
        path = f"M{LEFT} {y}"
        for ms, name, level in trace.edges:
            if name == wire and ms >= origin:
                path += f"H{x_of(ms - origin):.1f}V{y - SWING * level}"
        parts.append(text(18, y - 3, LABELS[wire]))
        parts.append(f'<path d="{path}H{WIDTH - RIGHT}" fill="none" '
                     f'stroke="{INK}" stroke-width="1.5"/>')

    for interval in intervals:
        # These two pass while hardly being there, and would crowd the rest.
        if interval.broken or interval.name in AT_LEAST:
            parts += draw_interval(interval, origin, top)
    return parts


def svg(traces: dict[str, Trace]) -> str:
    height = 55 + PANEL * len(traces)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" '
        f'height="{height}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(10, 20, "On, off and at once on again, off: a simulated "
             "N141I1-L03. Times in ms; red breaks the datasheet."),
    ]
    for ms in range(0, SPAN_MS - LEAD_MS, 500):
        parts.append(f'<path d="M{x_of(ms):.1f} 58V{height - 25}" '
                     'stroke="#e4e4e4"/>')
        parts.append(text(x_of(ms), height - 10, str(ms),
                          'text-anchor="middle"'))
    for number, (driver, trace) in enumerate(traces.items()):
        parts += draw_trace(driver, trace, 80 + number * PANEL)
    return "\n".join(parts + ["</svg>"]) + "\n"
