"""Sonic Visualiser's regions, as CSV and as an XML layer file (.svl)."""

import html
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from msa_gui.annotations.model import BLIND, Annotation, Beats, Segments
from msa_gui.annotations.text.labels import ZERO_WIDTH, one_line
from msa_gui.annotations.text.times import NEARLY_ZERO, parse_time, seconds_text
from msa_gui.formats.csv_rows import SONIC_VISUALISER, csv_bytes, text_cell
from msa_gui.formats.reading.beats import beats_from
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import MAX_ROWS, FormatReader, Source, quote

_DEFAULT_RATE = 44100

_XmlElement = tuple[str, Mapping[str, str], int]  # name, attributes, line


def region_values(segments: Segments) -> dict[str, int]:
    """A number for each section type: Sonic Visualiser draws equal values at one height."""
    return {label: value for value, label in enumerate(dict.fromkeys(each.label for each in segments), 1)}


def write_csv(annotation: Annotation) -> bytes:
    values = region_values(annotation.segments)
    rows = []
    for each in annotation.segments:
        start = max(round(each.start, 6), NEARLY_ZERO)
        length = seconds_text(round(each.end, 6) - start)
        # Otherwise it takes a backslash for an escape, and a leading apostrophe for a quote.
        label = re.sub(r"(?=\\)|^(?=')", r"\\", text_cell(each.text))
        rows.append((seconds_text(start), values[each.label], length, label))
    return csv_bytes(SONIC_VISUALISER, rows)


@dataclass(frozen=True)
class _SvlLayer:
    name: str
    line: int
    model: _XmlElement | None
    points: list[_XmlElement]


def recognises(source: Source) -> bool:
    return re.match(r"\s*<(\?xml|!|sv\b)", source.text) is not None


def write(annotation: Annotation) -> bytes:
    values, rate = region_values(annotation.segments), annotation.sample_rate or _DEFAULT_RATE
    frames = [(round(each.start * rate), round(each.end * rate)) for each in annotation.segments]
    first, last = (frames[0][0], frames[-1][1]) if frames else (0, 0)
    # Values start at 0: from 1, Sonic Visualiser would give the last two the same colour.
    points = [
        f'      <point frame="{start}" value="{values[each.label] - 1}" duration="{end - start}"'
        f' label="{html.escape(one_line(each.text))}"/>'
        for each, (start, end) in zip(annotation.segments, frames, strict=True)
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<!DOCTYPE sonic-visualiser>",
        "<sv>",
        *([f"  <!-- {BLIND} -->"] if annotation.blind else []),
        "  <data>",
        f'    <model id="1" name="{html.escape(one_line(annotation.title))}" sampleRate="{rate}"'
        f' start="{first}" end="{last}" type="sparse" dimensions="3" resolution="1" notifyOnAdd="true"'
        f' dataset="0" subtype="region" valueQuantization="0" minimum="0" maximum="{max(len(values) - 1, 1)}"'
        ' units=""/>',
        '    <dataset id="0" dimensions="3">',
        *points,
        "    </dataset>",
        "  </data>",
        "  <display>",
        '    <layer id="2" type="regions" name="Sections" model="1" verticalScale="1" plotStyle="1"/>',
        "  </display>",
        "</sv>",
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def caveat(annotation: Annotation) -> str | None:
    """Sonic Visualiser counts a layer's frames at the song's rate, whatever rate the layer states."""
    if annotation.sample_rate:
        return None
    return f"The layer fits only a song at {_DEFAULT_RATE} Hz; name the song with --audio to use its rate."


def read(source: Source, duration: float | None) -> list[Annotation]:
    def read_layer(layer: _SvlLayer) -> Annotation:
        segments = to_segments(source, _entries(source, layer), duration)
        return to_annotation(segments, duration, sample_rate=round(_rate(source, layer)) or None)

    return [try_reading(layer.name, partial(read_layer, layer)) for layer in _layers(source)]


def read_beats(source: Source) -> Beats:
    return beats_from(source, _entries(source, max(_layers(source), key=lambda layer: len(layer.points))))


def _layers(source: Source) -> list[_SvlLayer]:
    elements = _elements(source)
    if elements[0][0] != "sv":
        raise source.error("it is XML, but not a Sonic Visualiser layer", elements[0][2])
    models = {each[1].get("dataset"): each for each in elements if each[0] == "model"}
    names = {
        attributes.get("model"): attributes.get("presentationName") or attributes.get("name", "")
        for tag, attributes, _ in elements
        if tag == "layer"
    }
    layers: list[_SvlLayer] = []
    for element in elements:
        tag, attributes, line = element
        if tag == "dataset":
            model = models.get(attributes.get("id"))
            name = model and names.get(model[1].get("id"))
            layers.append(_SvlLayer(name or f"layer {len(layers) + 1}", line, model, []))
        elif tag == "point" and layers:
            layers[-1].points.append(element)
    layers = [layer for layer in layers if layer.points]
    if not layers:
        raise source.error("it holds no instants or regions")
    return layers


def _rate(source: Source, layer: _SvlLayer) -> float:
    if layer.model is None:
        raise source.error("the dataset has no model to give its sample rate", layer.line)
    rate = _number(source, layer.model, "sampleRate")
    if not 0 < rate < math.inf:
        raise source.error("the sample rate is not above zero", layer.model[2])
    return rate


def _entries(source: Source, layer: _SvlLayer) -> list[Entry]:
    rate, entries = _rate(source, layer), []
    for point in layer.points:
        _, attributes, line = point
        frame = _number(source, point, "frame")
        end = (frame + _number(source, point, "duration")) / rate if "duration" in attributes else None
        label = attributes.get("label", "").strip().removeprefix(ZERO_WIDTH)
        entries.append(Entry(line, frame / rate, end, label))
    return entries


def _number(source: Source, element: _XmlElement, name: str) -> float:
    tag, attributes, line = element
    if name not in attributes:
        raise source.error(f"the {tag} has no {name}", line)
    number = parse_time(attributes[name])
    if number is None:
        raise source.error(f"the {name} {quote(attributes[name])} is not a number", line)
    return number


def _elements(source: Source) -> list[_XmlElement]:
    from xml.sax import ContentHandler, SAXParseException
    from xml.sax.xmlreader import AttributesImpl

    from defusedxml import DefusedXmlException
    from defusedxml.sax import make_parser

    parser = make_parser()
    elements: list[_XmlElement] = []
    text = source.text.lstrip()  # XML allows nothing before its declaration
    skipped = source.text.count("\n", 0, len(source.text) - len(text))

    class ElementHandler(ContentHandler):
        def startElement(self, name: str, attrs: AttributesImpl) -> None:
            if len(elements) > MAX_ROWS:
                raise source.error(f"it has more than {MAX_ROWS:,} elements")
            elements.append((name, dict(attrs.items()), skipped + parser.getLineNumber()))

    parser.setContentHandler(ElementHandler())
    try:
        parser.feed(text)
        parser.close()
    except DefusedXmlException as error:
        cause = "XML that defines entities or refers to other files is refused"
        raise source.error(cause, skipped + parser.getLineNumber()) from error
    except SAXParseException as error:
        line = skipped + (error.getLineNumber() or 1)
        raise source.error(f"the XML is damaged ({error.getMessage()})", line) from error
    return elements


READER = FormatReader(recognises, read, read_beats)
