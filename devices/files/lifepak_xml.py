"""The elements of LIFEPAK's XML, and its ways to write a number and a time."""

import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from devices.errors import InputError

DEEPEST = 50  # levels of nesting


class DamagedXml(InputError):
    """XML that cannot be read to its end. The elements before the damage are sound."""


def elements_in(path: Path, tags: Collection[str], progress: Callable[[float], None]) -> Iterator[Element]:
    """Streams the elements with these tags, in any namespace. Each is emptied once the next is asked for."""
    size = path.stat().st_size
    depth = 0
    try:
        with path.open("rb") as file:
            for edge, element in ElementTree.iterparse(file, ("start", "end")):
                depth += 1 if edge == "start" else -1
                if depth > DEEPEST:
                    raise InputError(path, "the XML is nested more deeply than any export")
                if edge == "end" and element.tag.rpartition("}")[2] in tags:
                    progress(file.tell() / size)
                    yield element
                    element.clear()
    except DefusedXmlException as error:
        raise InputError(path, "the XML defines entities, which can expand without bound") from error
    except (ParseError, LookupError) as error:
        raise DamagedXml(path, "the XML is cut off or damaged") from error


def text_in(element: Element, tag: str) -> str:
    return (element.findtext(f".//{{*}}{tag}") or "").strip()


def decimal(text: str) -> float:
    return float(text.replace(",", "."))


def seconds(text: str) -> float:
    """A time such as `1.02:02:54.406` or `P1DT2H2M54.406S`, in seconds."""
    clock = r"(?:(\d+)\.)?(\d+):(\d+):([\d.,]+)"
    span = r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.,]+)S)?"
    if not (match := re.fullmatch(clock, text) or re.fullmatch(span, text)):
        raise ValueError(f"{text!r} is not a time")
    return sum(decimal(part or "0") * unit_s for part, unit_s in zip(match.groups(), (86400, 3600, 60, 1), strict=True))
