"""Published radii, in ångströms. They are written out here, since a library's copy may change."""

_CORDERO = """
H 0.31  He 0.28  Li 1.28  Be 0.96  B 0.84  C 0.76  N 0.71  O 0.66  F 0.57  Ne 0.58  Na 1.66
Mg 1.41  Al 1.21  Si 1.11  P 1.07  S 1.05  Cl 1.02  Ar 1.06  K 2.03  Ca 1.76  Sc 1.70  Ti 1.60
V 1.53  Cr 1.39  Mn 1.39  Fe 1.32  Co 1.26  Ni 1.24  Cu 1.32  Zn 1.22  Ga 1.22  Ge 1.20  As 1.19
Se 1.20  Br 1.20  Kr 1.16  Rb 2.20  Sr 1.95  Y 1.90  Zr 1.75  Nb 1.64  Mo 1.54  Tc 1.47  Ru 1.46
Rh 1.42  Pd 1.39  Ag 1.45  Cd 1.44  In 1.42  Sn 1.39  Sb 1.39  Te 1.38  I 1.39  Xe 1.40  Cs 2.44
Ba 2.15  La 2.07  Ce 2.04  Pr 2.03  Nd 2.01  Pm 1.99  Sm 1.98  Eu 1.98  Gd 1.96  Tb 1.94
Dy 1.92  Ho 1.92  Er 1.89  Tm 1.90  Yb 1.87  Lu 1.87  Hf 1.75  Ta 1.70  W 1.62  Re 1.51  Os 1.44
Ir 1.41  Pt 1.36  Au 1.36  Hg 1.32  Tl 1.45  Pb 1.46  Bi 1.48  Po 1.40  At 1.50  Rn 1.50
Fr 2.60  Ra 2.21  Ac 2.15  Th 2.06  Pa 2.00  U 1.96  Np 1.90  Pu 1.87  Am 1.80  Cm 1.69
"""
_BONDI = """
H 1.20  He 1.40  Li 1.82  Be 1.53  B 1.92  C 1.70  N 1.55  O 1.52  F 1.47  Ne 1.54  Na 2.27
Mg 1.73  Al 1.84  Si 2.10  P 1.80  S 1.80  Cl 1.75  Ar 1.88  K 2.75  Ca 2.31  Ni 1.63  Cu 1.40
Zn 1.39  Ga 1.87  Ge 2.11  As 1.85  Se 1.90  Br 1.85  Kr 2.02  Rb 3.03  Sr 2.49  Pd 1.63
Ag 1.72  Cd 1.58  In 1.93  Sn 2.17  Sb 2.06  Te 2.06  I 1.98  Xe 2.16  Cs 3.43  Ba 2.68  Pt 1.75
Au 1.66  Hg 1.55  Tl 1.96  Pb 2.02  Bi 2.07  Po 1.97  At 2.02  Rn 2.20  Fr 3.48  Ra 2.83  U 1.86
"""
_ALVAREZ = """
Sc 2.58  Ti 2.46  V 2.42  Cr 2.45  Mn 2.45  Fe 2.44  Co 2.40  Y 2.75  Zr 2.52  Nb 2.56  Mo 2.45
Tc 2.44  Ru 2.46  Rh 2.44  La 2.98  Ce 2.88  Pr 2.92  Nd 2.95  Sm 2.90  Eu 2.87  Gd 2.83
Tb 2.79  Dy 2.87  Ho 2.81  Er 2.83  Tm 2.79  Yb 2.80  Lu 2.74  Hf 2.63  Ta 2.53  W 2.57  Re 2.49
Os 2.48  Ir 2.41  Ac 2.80  Th 2.93  Pa 2.88  Np 2.82  Pu 2.81  Am 2.83  Cm 3.05  Bk 3.40
Cf 3.05  Es 2.70
"""
# Effective radii by the ion's usual charge, in high spin. Elements that are as often anions as
# cations are left out, and so are H, C and N, whose radii in oxides are negative.
_SHANNON = {
    "2-, 4 neighbours": "O 1.38",
    "1-, 6 neighbours": "F 1.33  Cl 1.81  Br 1.96  I 2.20",
    "1+, 6 neighbours": "Li 0.76  Na 1.02  K 1.38  Rb 1.52  Ag 1.15  Cs 1.67  Tl 1.50",
    "2+, 4 neighbours": "Be 0.27",
    "2+, 6 neighbours": """Mg 0.72  Ca 1.00  Mn 0.83  Fe 0.78  Co 0.745  Ni 0.69  Cu 0.73  Zn 0.74
        Sr 1.18  Pd 0.86  Cd 0.95  Ba 1.35  Hg 1.02  Pb 1.19""",
    "3+, 4 neighbours": "B 0.11",
    "3+, 6 neighbours": """Al 0.535  Sc 0.745  Cr 0.615  Ga 0.62  Y 0.90  Rh 0.665  In 0.80
        La 1.032  Ce 1.01  Pr 0.99  Nd 0.983  Sm 0.958  Eu 0.947  Gd 0.938  Tb 0.923  Dy 0.912
        Ho 0.901  Er 0.89  Tm 0.88  Yb 0.868  Lu 0.861  Bi 1.03""",
    "4+, 4 neighbours": "Si 0.26  Ge 0.39",
    "4+, 6 neighbours": "Ti 0.605  Zr 0.72  Ru 0.62  Sn 0.69  Hf 0.71  Ir 0.625  Th 0.94",
    "5+, 4 neighbours": "P 0.17",
    "5+, 6 neighbours": "V 0.54  Nb 0.64  Ta 0.64",
    "6+, 6 neighbours": "Mo 0.59  W 0.60  U 0.73",
}
# Each preset's tables, by their source.
PRESETS = {
    "covalent": {"Cordero et al. 2008": _CORDERO},
    "vdw": {"Bondi 1964, Mantina et al. 2009": _BONDI, "Alvarez 2013": _ALVAREZ},
    "ionic": {f"Shannon 1976 ({ion})": table for ion, table in _SHANNON.items()},
}
