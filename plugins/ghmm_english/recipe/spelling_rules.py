"""Model-written facts of English spelling: sound rules, confused words, and words that stand beside numbers."""

from itertools import permutations

# Applied in order to "^word$". Capitals stand for sounds that have no letter of their own.
_SOUND_RULES = """
    '> ^kn>^n ^gn>^n ^pn>^n ^ps>^s ^pt>^t ^wr>^r ^wh>^w ^rh>^r ^x>^s mb$>m$ mn$>m$ gn$>n$ gue$>g$ que$>k$
    ough$>of$ augh$>af$ ght>t ^gh>^g gh> ph>f sch>sk tch>X ture>Xur ssion>Xon tion>Xon sion>Xon cian>Xan tial>Xal
    cial>Xal tious>Xus cious>Xus cient>Xent tient>Xent chr>kr chn>kn chl>kl chol>kol chem>kem chan>Xan ch>X sh>X th>T
    dge>je ge>je gi>ji gy>jy sce>se sci>si cce>xe cci>xi ce>se ci>si cy>sy ck>k qu>k q>k c>k ks>x xs>x z>s
    ^y>^Y ^w>^W ^h>^H ^a>^A ^e>^A ^i>^A ^o>^A ^u>^A a> e> i> o> u> y> w> h> d$>t$
"""
SOUND_RULES = [rule.split(">") for rule in _SOUND_RULES.split()]

# Words that writers take for each other, by sound, by look or by one common slip.
_CONFUSED = """
    accept/except access/excess adapt/adopt advice/advise affect/effect affected/effected affects/effects aisle/isle
    allowed/aloud altar/alter an/and angel/angle are/our ascent/assent bare/bear bath/bathe been/being belief/believe
    beside/besides board/bored born/borne bought/brought brake/break breath/breathe bridal/bridle buy/by capital/capitol
    casual/causal cereal/serial choice/choose/chose cite/sight/site clothes/cloths coarse/course college/collage
    complement/compliment conscience/conscious corps/corpse costume/custom costumer/customer costumers/customers
    council/counsel dairy/diary decent/descent defiantly/definitely desert/dessert deserts/desserts device/devise
    dinner/diner dining/dinning discreet/discrete dose/does dual/duel dying/dyeing elicit/illicit eminent/imminent
    envelop/envelope ever/every fair/fare feel/fill fell/felt flour/flower for/four foreword/forward form/from
    formally/formerly forth/fourth hear/here heal/heel hole/whole hoping/hopping its/it's knew/new know/now/no
    later/latter lead/led leave/live leaving/living lessen/lesson lets/let's lightening/lightning loose/lose
    loosing/losing loss/lost manager/manger massage/message meat/meet moral/morale of/off/or passed/past
    patience/patients peace/piece peak/peek/pique personal/personnel plain/plane planing/planning pole/poll pour/poor
    precede/proceed presence/presents price/prize principal/principle proof/prove quiet/quite/quit rain/reign/rein
    reality/realty right/write road/rode role/roll safe/save sail/sale scene/seen seam/seem sense/since sole/soul
    stationary/stationery steal/steel statue/statute striped/stripped suit/suite/sweet tail/tale than/then
    their/there/they're thing/think things/thinks this/these though/thought/through/thorough threw/through tired/tried
    to/too/two trail/trial waist/waste wait/weight wander/wonder want/won't weak/week wear/where/were/we're
    weather/whether went/when which/witch who's/whose wit/with woman/women world/word you/your your/you're
"""
CONFUSIONS = [(one, other) for group in _CONFUSED.split() for one, other in permutations(group.split("/"), 2)]

# Words that stand beside numbers in prose, and are neither units nor the beginnings of codes.
_BESIDE_NUMBERS = """
    about after and april august before between but by december during february from had has january july june march
    november october september since than that the until was were when which with
"""
AFTER_NUMBERS = [*_BESIDE_NUMBERS.split(), "as", "at", "for", "he", "is", "it", "may", "of", "on", "or", "to"]
BEFORE_NUMBERS = [
    *_BESIDE_NUMBERS.split(),
    "around",
    "born",
    "circa",
    "for",
    "in",
    "may",
    "of",
    "on",
    "only",
    "over",
    "to",
]
