"""Slurs and obscenities. They are left alone when typed, and never given as corrections."""

import re

_ANYWHERE = (
    "fuck|nigg(?:er|a|uh|let)|faggot|cocksuck|asshole|arsehole|bullshit|blowjob|handjob|cumshot|gangbang|dickhead"
)
_WORDS = """
    anal anus arse ass asshat asswipe bastard batshit beaner bellend bitch bitchin bitchy bollock boner boob boobie
    bugger bukkake chinaman chinamen chink clit cock coolie coon cum cumming cunt dago darkie darky dick dildo dipshit
    douche douchebag dumbass dyke fag faggy fap gimp goddam goddamn golliwog gook gyp homo honky hooker horny horseshit
    injun jackass jap jigaboo jism jizz kaffir kike kraut lesbo milf mongoloid mulatto negress negro nig nigg nigra
    paki penis pickaninny piss polack poof poofter porn porno pornstar prick pussies pussy raghead rape raped raping
    rapist redskin retard rimjob sambo schlong shat shemale shit shite shithead shithole shitload shitter shitting
    shitty skank slut slutty smartass spastic spaz spic spick squaw tard tit titties titty tosser towelhead trannies
    tranny turd twat wank wanker wetback whore whoring wog wop yid
"""
_HARMLESS = re.compile(
    r"snigger|^(?:spic(?:es|ed|ing)|cock(?:ed|ing)|japes|dicks?'s|assed|tites|pricked|pricking|retarding)$"
)
_OFFENSIVE = re.compile(rf"{_ANYWHERE}|^(?:{'|'.join(_WORDS.split())})(?:s|es|ed|ing|'s|z)?$")


def is_offensive(word: str) -> bool:
    return bool(_OFFENSIVE.search(word) and not _HARMLESS.search(word))
