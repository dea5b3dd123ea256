"""Which of the databank's synonyms can be trusted to mean one compound.

Its synonyms include mixtures, trade names and the abbreviations of other fields: it has
"petroleum ether" for benzene, and "THC" and "BTX" for a drug and a toxin.
"""

import re

# Abbreviations and old names, as they are meant in a process plant.
CUSTOMARY = {
    name: cas
    for cas, names in {
        "141-43-5": "mea",
        "111-42-2": "dea",
        "105-59-9": "mdea",
        "110-97-4": "dipa",
        "107-21-1": "meg, glycol",
        "111-46-6": "deg",
        "112-27-6": "teg",
        "1634-04-4": "mtbe",
        "637-92-3": "etbe",
        "994-05-8": "tame",
        "68-12-2": "dmf",
        "127-19-5": "dmac",
        "67-68-5": "dmso",
        "75-18-3": "dms",
        "624-92-0": "dmds",
        "616-38-6": "dmc",
        "872-50-4": "nmp",
        "109-99-9": "thf",
        "107-06-2": "edc",
        "75-09-2": "dcm",
        "78-93-3": "mek",
        "108-10-1": "mibk",
        "67-63-0": "ipa, iproh",
        "80-62-6": "mma",
        "108-05-4": "vam",
        "64-19-7": "acoh, hoac",
        "141-78-6": "etoac",
        "75-05-8": "mecn",
        "74-93-1": "mesh",
        "75-08-1": "etsh",
        "463-82-1": "neo-pentane, neoc5, neo-c5",
        "74-85-1": "c2=",
        "115-07-1": "c3=",
        "74-82-8": "marsh gas",
        "67-56-1": "wood alcohol, wood spirit",
        "10024-97-2": "laughing gas",
        "7732-18-5": "moisture",
    }.items()
    for name in names.split(", ")
}
_NORMAL_PARAFFINS = (
    "heptane octane nonane decane undecane dodecane tridecane tetradecane pentadecane hexadecane "
    "heptadecane octadecane nonadecane icosane"
)
_MIXTURE = re.compile(
    r"air|(?:[a-z]+ |syn|bio)?gas|lpg|lng|ngl|gasoline|petrol|diesel|kerosene|inerts?|coal|dust"
    r"|.*\b(?:petroleum|naphtha|spirits?|oils?|solution|aqua|aqueous|fuming|crude|mixed|mixture"
    r"|solvent|fuel|liquor|ends|hydrocarbons?|total|plus|others?)\b.*"
    r"|thc|nmhc|n?m?vocs?|btx|btex|pahs?|toc|hc|tar|benzine?|ligroine?|formalin|formol|vinegar"
    r"|oleum|brine|muriatic acid|dowtherm.*|diphyl|turpentine|heavies|lights"
    r"|.*[a-z](?:anes|enes|ols|ines|ans|ins|ics)|.*(?:c ?[0-9]+|ane)(?:'?s ?\+?| ?\+)"
)
_STEM = re.compile(
    r"eth|prop|but|pent|hex|hept|oct|non|dec|cos|cet|benz|phen|tol|xyl|styr|cum|naphth|chlor|fluor"
    r"|brom|iod|sul[fp]|thi|nitr|hydr|ox|am[imy]|form|vinyl|allyl|carb|cyan|glyc|acr|phthal|pyr|fur"
    r"|sil|phos|male|adip|capr|cres|anil|pren|valer|laur|stear|palmit|ars|bor|az|lact|mesit|sel"
    r"|tetra|ket|dur|terp|pin|limon|camph|ole|quin|ind|anthr|morph|pip|pic|succ|tart|citr|salic"
)
_ENDING = re.compile(
    r"(?:[aeiyo]ne|ole?|al|[iy]de|[ai]te|yl|ile|acid|ether|ester|mercaptan|form|furan|lactam"
    r"|hydrin|ein|cerin|[ae]lin|ammonia|hydrogen|oxygen|nitrogen|monomer)(?:-[0-9,]+)?$"
)
_REFRIGERANT = re.compile(r"(?:r|hfc|hcfc|cfc|hfo|freon|refrigerant)[ -]?(?![45]\d\d)\d+[a-z]{0,2}")


def is_mixture(name: str) -> bool:
    """Whether a lower-case name is of a mixture, a solution or a group of compounds."""
    return name not in CUSTOMARY and bool(_MIXTURE.fullmatch(name))


def is_chemical_name(name: str) -> bool:
    """Whether a lower-case name is formed as chemists form them, unlike a brand or initials."""
    return bool((_STEM.search(name) and _ENDING.search(name)) or _REFRIGERANT.fullmatch(name))


def normal_paraffin(name: str) -> str | None:
    """The name that nC7 or n-C7H16 is short for, from heptane up."""
    match = re.fullmatch(r"n[ -]?c([0-9]{1,2})(?:h([0-9]{2}))?", name)
    if not match or (match[2] and int(match[2]) != 2 * int(match[1]) + 2):
        return None
    return dict(enumerate(_NORMAL_PARAFFINS.split(), 7)).get(int(match[1]))
