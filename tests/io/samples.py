"""Small exports in each format, all of the same curve: 0.2, 0.4, 0.5, 0.8, 0.6, 0.3."""

import io
import zipfile

import numpy as np
import openpyxl

WAVELENGTHS = [400, 460, 520, 580, 640, 700]
VALUES = np.array([0.2, 0.4, 0.5, 0.8, 0.6, 0.3])


def rows(*columns, form="{},{}", wavelengths=WAVELENGTHS):
    lists = [np.broadcast_to(column, 6).tolist() for column in columns]
    return "".join(
        form.format(*row) + "\n" for row in zip(wavelengths, *lists, strict=True)
    )


def joined(values, form="{}", separator=" "):
    return separator.join(map(form.format, np.asarray(values).tolist()))


def altered_workbook(path, table, old, new):
    """Save ``table`` as a workbook, with the bytes ``old`` in its XML made ``new``."""
    book = openpyxl.Workbook()
    for row in table:
        book.active.append(row)
    saved = io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as whole, zipfile.ZipFile(path, "w") as copy:
        for name in whole.namelist():
            copy.writestr(name, whole.read(name).replace(old, new))
    return path


PERCENT, DENSITY = (100 * VALUES).round(), -np.log10(VALUES)
JCAMP = "##TITLE= gel\n##JCAMP-DX= 5\n##XUNITS= NANOMETERS\n##YUNITS= TRANSMITTANCE\n"
EVEN = JCAMP + (
    "##YFACTOR= 0.01\n##FIRSTX= 400\n##LASTX= 700\n"
    "##NPOINTS= 6\n##XYDATA= (X++(Y..Y))\n"
)
CGATS = "BEGIN_DATA_FORMAT\n{}\nEND_DATA_FORMAT\nBEGIN_DATA\n{}\nEND_DATA\n"
CXF = (
    '<?xml version="1.0"?><CxF xmlns="http://colorexchangeformat.com/CxF3-core">'
    '<Resources><ObjectCollection><Object Name="gel"><ColorValues>'
    '<{0}Spectrum ColorSpecification="s">' + joined(VALUES) + "</{0}Spectrum>"
    "</ColorValues></Object></ObjectCollection><ColorSpecificationCollection>"
    '<ColorSpecification Id="s"><MeasurementSpec>'
    '<WavelengthRange StartWL="400" Increment="60"/></MeasurementSpec>'
    "</ColorSpecification></ColorSpecificationCollection></Resources></CxF>"
)


def custom_cxf(measurement):
    points = rows(VALUES, form='<SpectralPoint WL="{}">{}</SpectralPoint>')
    stated = f"<MeasurementType>{measurement}</MeasurementType><WavelengthRange"
    text = CXF.format("Custom").replace(joined(VALUES), points)
    return text.replace("<WavelengthRange", stated)


BANDS = joined(WAVELENGTHS, "SPEC_{}")
FILTERS = {
    "A": "nm,A\n" + rows(DENSITY),
    "A over its unit": "wavelength,A\nnm,a.u.\n" + rows(DENSITY),
    "name over Abs": "gel,\nWavelength (nm),Abs\n" + rows(DENSITY),
    "unit over a name": ",Optical density\nnm,gel\n" + rows(DENSITY),
    "unit in a note": "Mode: Absorbance\nnm,gel\n" + rows(DENSITY),
    "counts": "nm;Dark;Ref;Sample;Transmittance\n;[counts];[counts];[counts];[%]\n"
    + rows(PERCENT, form="{0};9;90;50;{1}"),
    "letters": "W\tD\tR\tS\tP\n" + rows(PERCENT, form="{0}\t900\t9000\t5000\t{1}"),
    "NULs": "Serial: 7" + "\0" * 300 + "\nnm;T\n" + rows(VALUES, form="{};{}"),
    "id": rows(VALUES, form="4711,{},{}"),
    "noise": "190,-3\n195,40\n200,#N/A\n" + rows(VALUES) + "990,-7\n995,12\n",
    "JCAMP pairs": JCAMP
    + "##YFACTOR= 0.5\n##XYPOINTS= (XY..XY)\n"
    + rows(2 * VALUES)
    + "##END=\n",
    "JCAMP wavenumbers": JCAMP.replace("NANOMETERS", "1/CM")
    + "##XYPOINTS= (XY..XY)\n"
    + rows(VALUES, wavelengths=[1e7 / w for w in WAVELENGTHS]),
    "JCAMP plain": EVEN + "400 20 40 5.0E+01 $$ a remark\n580+80+60+30\n##END=\n",
    "JCAMP squeezed": EVEN + "400B0D0E0\n580H0F0C0\n",
    "JCAMP differences": EVEN + "400B0K0J0\n520E0L0k0l0\n700C0\n",
    "PerkinElmer": "PE UV\n1\n850 700\n#GR\nnm\nA\n1.0\n#DATA\n"
    + rows(DENSITY, form="{}\t{}"),
    "CxF": CXF.format("Transmittance"),
    "CxF points": custom_cxf("Spectrum_TotalTransmittance"),
    "JCAMP long exponents": EVEN + "4.0E+002 " + joined(PERCENT / 10, "{}E+001"),
    "JCAMP factors": JCAMP
    + "##XFACTOR= 20\n##YFACTOR= 0.1\n##XYPOINTS= (XY..XY)\n"
    + rows(10 * VALUES, wavelengths=[w / 20 for w in WAVELENGTHS]),
    "ångströms": "Wavelength (Å),T\n"
    + rows(VALUES, wavelengths=[10 * w for w in WAVELENGTHS]),
}
REFLECTANCES = {
    "R%": "nm,R%\n" + rows(PERCENT),
    "ti3": 'CTI3\nDEVICE_CLASS "OUTPUT"\n'
    + CGATS.format(
        "SAMPLE_ID RGB_R " + joined(WAVELENGTHS, "SPEC_{}"), "1 500 " + joined(PERCENT)
    ),
    "X-Rite": "CGATS.17\n"
    + CGATS.format(
        "SAMPLE_NAME\t" + joined(WAVELENGTHS, "SPECTRAL_NM{}", "\t"),
        "dark skin\t" + joined(VALUES, separator="\t").replace(".", ","),
    ),
    "pairs": "CGATS.17\n"
    + CGATS.format("SPECTRAL_NM SPECTRAL_PCT " * 6, rows(PERCENT, form="{} {}")),
    "CxF": CXF.format("Reflectance"),
    "CxF points": custom_cxf("Spectrum_Reflectance"),
    "CxF points of no kind": custom_cxf("Spectrum_Custom"),
    "CxF with its own start": CXF.format("Reflectance")
    .replace('StartWL="400"', 'StartWL="380"')
    .replace('ion="s"', 'ion="s" StartWL="400"'),
    "CxF in percent": CXF.format("Reflectance").replace(
        joined(VALUES), joined(PERCENT)
    ),
    "tabs and spaces": CGATS.format(
        f"SAMPLE_ID\t{BANDS}", "A1 0.2\t" + joined(VALUES[1:])
    ),
    "a bare name, then spaces": CGATS.format(
        f"SAMPLE_ID Sample_name\t{BANDS}", "1\tdark skin\t" + joined(VALUES)
    ),
    "tabs, and text first": "ID\tName\tL\ta\t"
    + joined(WAVELENGTHS, "{}NM", "\t")
    + "\n1\tA 1\t50\t-3\t"
    + joined(VALUES, separator="\t"),
}
LIGHTS = {
    "illuminant A": "nm,A\n" + rows(VALUES),
    "photons": "nm,PFD (µmol/m²/s/nm)\n" + rows(VALUES * WAVELENGTHS),
    "both": "nm,Irradiance (W/m2/nm),Irradiance (umol/m2/s/nm)\n"
    + rows(VALUES, VALUES * WAVELENGTHS / 120, form="{},{},{}"),
    "ccss": "CCSS\n"
    + CGATS.format(
        "SAMPLE_ID " + joined(WAVELENGTHS, "SPEC_{}"), "1 " + joined(VALUES)
    ),
    "EMISINPUT": 'CTI3\nDEVICE_CLASS\t"EMISINPUT"\n'
    + CGATS.format(BANDS, joined(VALUES)),
    "CxF points": custom_cxf("Spectrum_Emissive"),
    "Sekonic": "PPFD [umol/m2/s],9\n\n"
    + rows(VALUES, form="Spectral Data {}[nm],{}")
    + "\nTM-30 Rf,80\n",
    "far noise": "190,-5\n" + rows(VALUES),
}
INDICES = {
    "YAML": "DATA:\n  - type: tabulated nk\n    data: |\n"
    + rows(
        1 + VALUES, form="      {} {} 0.01", wavelengths=[w / 1000 for w in WAVELENGTHS]
    ),
    "n then k": "wl,n\n" + rows(1 + VALUES) + "\nwl,k\n" + rows(0.01),
    "n between k": "wl,n,k\n" + rows(1 + VALUES, form="{0},{1},\n{0}.5,,0.01"),
}
