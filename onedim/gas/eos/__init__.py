"""The equations of state. Each name is a module of this package that defines `EQUATION`."""

from onedim.gas.eos import bwrs, gerg88, gerg2008, peng_robinson, srk

EQUATIONS = {
    "gerg2008": gerg2008.EQUATION,
    "gerg88": gerg88.EQUATION,
    "bwrs": bwrs.EQUATION,
    "peng_robinson": peng_robinson.EQUATION,
    "srk": srk.EQUATION,
}
