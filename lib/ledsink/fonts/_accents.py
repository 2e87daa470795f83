"""For text that has its accents apart from their letters, as some keyboards and files give it."""

# By accent: each letter that takes it, followed by the two as one.
_PAIRS = {
    0x300: "AÀEÈIÌOÒUÙaàeèiìoòuùWẀwẁYỲyỳ",
    0x301: "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźWẂwẃ",
    0x302: "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
    0x303: "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
    0x304: "AĀaāEĒeēIĪiīOŌoōUŪuū",
    0x306: "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭИЙий",
    0x307: "CĊcċEĖeėGĠgġIİZŻzż",
    0x308: "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸWẄwẅЕЁеё",
    0x30A: "AÅaåUŮuů",
    0x30B: "OŐoőUŰuű",
    0x30C: "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
    0x326: "SȘsșTȚtț",
    0x327: "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
    0x328: "AĄaąEĘeęIĮiįUŲuų",
}


def joined(code: int, mark: int) -> int:
    """Return a letter with an accent as one code point, or 0 if there is none."""
    pairs = _PAIRS.get(mark, "")
    at = pairs.find(chr(code))
    return 0 if at & 1 else ord(pairs[at + 1])
