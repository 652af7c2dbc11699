"""Formats that cprscope knows and does not read, so that it can say what a file is, and what to do."""

import re
from pathlib import Path

from devices.text import decode

AS_CSV = "save it as CSV or EDF in the program that made it"
AS_DICOM = "export it as DICOM or CSV"
NO_SAMPLES = "it holds no samples; ask for the signals as CSV, EDF or DICOM"
UNPACK = "unpack it first"
SPREADSHEET = "save it as .xlsx or as CSV"
FROM_ZOLL = "export the case as JSON with its full disclosure, which holds the waveforms"

# Each is a pattern for the file's first bytes, what the file is, and what to do.
BY_BYTES = (
    (rb"MATLAB 7\.3", "a MATLAB file of version 7.3", "save it with the option -v7"),
    (rb"\x89HDF", "an HDF5 file", AS_CSV),
    (rb".{16}SCPECG", "an SCP-ECG file", AS_DICOM),
    (rb"ISHNE1\.0", "an ISHNE Holter file", AS_CSV),
    (rb"@ MFR ", "an MFER file", AS_DICOM),
    (rb"GDF \d", "a GDF file", AS_CSV),
    (rb"TDSm", "a LabVIEW TDMS file", AS_CSV),
    (rb"XDF:", "an XDF file", AS_CSV),
    (rb"\x93NUMPY", "a NumPy array", "save it as CSV, or give it to cprscope.analyze in Python"),
    (rb"PAR1", "a Parquet file", "save it as CSV"),
    (rb".{8}\.FIT", "a FIT file from a sports watch", AS_CSV),
    (rb"RIFF....WAVE", "a sound file", AS_CSV),
    (rb"%PDF-", "a PDF", NO_SAMPLES),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*", "a picture", NO_SAMPLES),
    (rb"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (rb"Rar!\x1a", "a RAR archive", UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (rb"\xd0\xcf\x11\xe0", "a file of an old Excel or Word, or one with a password", SPREADSHEET),
    (rb"SQLite format 3", "another program's SQLite database", "save its signals as CSV"),
)
BY_TEXT = (
    (r"^\W*sec\W+msec\W+D\W+CPM\b", "ZOLL's list of compressions", FROM_ZOLL),
    (r"^MSH\|", "an HL7 message", AS_DICOM),
    (r"^(?=<).*?<restingecgdata\b", "a Philips ECG in XML", AS_DICOM),
    (r"^(?=<).*?<RestingECG\b", "a GE MUSE ECG in XML", AS_DICOM),
    (r"^(?=<).*?<CardiologyXML\b", "a GE CardioSoft ECG in XML", AS_DICOM),
    (r"^(?=<).*?<AnnotatedECG\b", "an HL7 annotated ECG", AS_DICOM),
    (r"^(?=<).*?<ECG\b[^>]*ACQUISITION_TIME", "a Mortara ECG in XML", AS_DICOM),
    (r"^(?=<).*?<SchillerEDI\b", "a Schiller ECG in XML", AS_DICOM),
    (r"^(?=<).*?<Report\b[^>]*Type=.(CprEventLog|Continuous)", "a LIFEPAK's log", "open the file of its waveforms"),
    (r"^<.*(<|DOCTYPE )HealthData\b", "Apple Health's summary", "open a file from its folder of electrocardiograms"),
    (r"^<.*urn:schemas-microsoft-com:office:spreadsheet", "an old Excel sheet in XML", SPREADSHEET),
    (r"^(?=<).*?<ZOLL\b", "a ZOLL export in XML", FROM_ZOLL),
    (r"(?i)^(?=<).*?<html\b", "a web page", "download the file itself"),
    (r'^\{.*"resourceType"', "an FHIR resource", AS_DICOM),
)
# These have no mark of their own, or are packed like any archive.
BY_SUFFIX = {
    **dict.fromkeys((".xls", ".ods", ".numbers", ".xlsb"), ("a kind of spreadsheet", SPREADSHEET)),
    **dict.fromkeys((".docx", ".pptx", ".odt"), ("a document", NO_SAMPLES)),
    **dict.fromkeys((".zol", ".crd", ".ful"), ("a ZOLL case", FROM_ZOLL)),
    ".pco": ("a LIFEPAK case", "export it from CODE-STAT as XML, with its waveforms"),
    ".acq": ("a BIOPAC AcqKnowledge file", "save it as text or as a MATLAB file"),
    ".adicht": ("a LabChart file", "export it as text or as a MATLAB file"),
    ".vital": ("a Vital Recorder file", AS_CSV),
    ".npz": ("a set of NumPy arrays", "save it as CSV"),
}


def foreign_kind(path: Path, start: bytes) -> str | None:
    """What this file is and what to do with it, if it is of a known kind that cprscope does not read."""
    text = decode(start).lstrip()
    is_text = "\0" not in text
    kinds = [
        *((what, cure) for mark, what, cure in BY_BYTES if re.match(mark, start, re.DOTALL)),
        *((what, cure) for mark, what, cure in BY_TEXT if is_text and re.search(mark, text, re.DOTALL)),
    ]
    if not is_text and path.suffix.lower() in BY_SUFFIX:
        kinds.insert(0, BY_SUFFIX[path.suffix.lower()])
    if is_text and (root := re.match(r"(?=<).*?<([A-Za-z][\w:.-]{0,60})", text, re.DOTALL)):
        kinds.append((f"XML with the root <{root[1]}>", "of XML, only a LIFEPAK's export opens"))
    return next((f"it is {what}, which cprscope does not read; {cure}" for what, cure in kinds), None)
