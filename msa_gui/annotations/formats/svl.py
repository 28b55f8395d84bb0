"""Sonic Visualiser's XML layer file."""

import html
import re
from collections.abc import Mapping
from dataclasses import replace

from msa_gui.annotations.formats.sv_csv import region_values
from msa_gui.annotations.model import Annotation, Beats
from msa_gui.annotations.reading.beats import beats_from
from msa_gui.annotations.reading.entries import Entry, annotation_of, assemble
from msa_gui.annotations.reading.source import Source, excerpt
from msa_gui.annotations.table.split_rows import MOST_ROWS
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import parse_time

_SAMPLE_RATE = 44100

_Element = tuple[str, Mapping[str, str], int]  # name, attributes, line


def recognises(source: Source) -> bool:
    return re.match(r"\s*<(\?xml|!|sv\b)", source.text) is not None


def write(annotation: Annotation) -> bytes:
    values = region_values(annotation.segments)
    frames = [
        (round(each.start * _SAMPLE_RATE), round(each.end * _SAMPLE_RATE)) for each in annotation.segments
    ]
    first, last = (frames[0][0], frames[-1][1]) if frames else (0, 0)
    points = [
        f'      <point frame="{start}" value="{values[each.label]}" duration="{end - start}"'
        f' label="{html.escape(one_line(each.label))}"/>'
        for each, (start, end) in zip(annotation.segments, frames, strict=True)
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<!DOCTYPE sonic-visualiser>",
        "<sv>",
        "  <data>",
        f'    <model id="1" name="{html.escape(one_line(annotation.title))}" sampleRate="{_SAMPLE_RATE}"'
        f' start="{first}" end="{last}" type="sparse" dimensions="3" resolution="1" notifyOnAdd="true"'
        f' dataset="0" subtype="region" valueQuantization="0" minimum="1" maximum="{len(values) or 1}"'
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


def read(source: Source, duration: float | None) -> list[Annotation]:
    return [
        replace(annotation_of(assemble(source, entries, duration), duration), source=name)
        for name, entries in _layers(source)
    ]


def read_beats(source: Source) -> Beats:
    return beats_from(source, max((entries for _, entries in _layers(source)), key=len))


def _layers(source: Source) -> list[tuple[str, list[Entry]]]:
    elements = _elements(source)
    if elements[0][0] != "sv":
        raise source.error("it is XML, but not a Sonic Visualiser layer", elements[0][2])
    models = {each[1].get("dataset"): each for each in elements if each[0] == "model"}
    names = {
        attributes.get("model"): attributes.get("presentationName") or attributes.get("name", "")
        for tag, attributes, _ in elements
        if tag == "layer"
    }
    layers: list[tuple[str, list[Entry]]] = []
    rate = 0.0
    for element in elements:
        tag, attributes, line = element
        if tag == "dataset":
            model = models.get(attributes.get("id"))
            if model is None:
                raise source.error("the dataset has no model to give its sample rate", line)
            rate = _number(source, model, "sampleRate")
            if rate <= 0:
                raise source.error("the sample rate is not above zero", model[2])
            layers.append((names.get(model[1].get("id")) or f"layer {len(layers) + 1}", []))
        elif tag == "point" and layers:
            frame = _number(source, element, "frame")
            end = (frame + _number(source, element, "duration")) / rate if "duration" in attributes else None
            layers[-1][1].append(Entry(line, frame / rate, end, attributes.get("label", "").strip()))
    layers = [layer for layer in layers if layer[1]]
    if not layers:
        raise source.error("it holds no instants or regions")
    return layers


def _number(source: Source, element: _Element, name: str) -> float:
    tag, attributes, line = element
    if name not in attributes:
        raise source.error(f"the {tag} has no {name}", line)
    number = parse_time(attributes[name])
    if number is None:
        raise source.error(f"the {name} {excerpt(attributes[name])} is not a number", line)
    return number


def _elements(source: Source) -> list[_Element]:
    from xml.sax import ContentHandler, SAXParseException
    from xml.sax.xmlreader import AttributesImpl

    from defusedxml import DefusedXmlException
    from defusedxml.sax import make_parser

    parser = make_parser()
    elements: list[_Element] = []
    text = source.text.lstrip()  # XML allows nothing before its declaration
    skipped = source.text.count("\n", 0, len(source.text) - len(text))

    class Collector(ContentHandler):
        def startElement(self, name: str, attrs: AttributesImpl) -> None:
            if len(elements) > MOST_ROWS:
                raise source.error(f"it has more than {MOST_ROWS:,} elements")
            elements.append((name, dict(attrs.items()), skipped + parser.getLineNumber()))

    parser.setContentHandler(Collector())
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
