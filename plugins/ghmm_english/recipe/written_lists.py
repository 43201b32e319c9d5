"""Model-written lists of names and phrases that the packaged sources lack."""

# Products and terms that are newer than most of the counted text.
_RECENT_NAMES = """
    afterpay airbnb airfryer airpods airtag airtags alexa aliexpress anker binance bitcoin blockchain bluesky canva
    cashapp chatbot chatgpt chromebook chromecast coinbase copilot coursera covid crocs crunchyroll cybertruck deliveroo
    depop doomscrolling doordash duckduckgo duolingo ebike ebikes emoji esim ethereum etsy facetime figma fitbit fiverr
    fortnite genshin github gitlab glassdoor gofundme goodreads gopro grammarly grubhub hoka homepod huawei hulu icloud
    instacart instagram ipad ipads ipados iphone iphones kahoot klarna kubernetes lululemon lyft macbook macos magsafe
    midjourney minecraft monzo nespresso netflix nordvpn numpy nvidia oled onedrive oneplus openai patreon peloton
    pickleball pinterest polestar poshmark pytorch qled quizlet quora realme reddit redfin redmi revolut rivian
    robinhood roblox roku roomba ryzen selfie shein shopify smartwatch snapchat sonos soundcloud spacex spotify
    squarespace starlink substack temu tensorflow ticketmaster tiktok trello tripadvisor udemy upwork valorant venmo
    vinted vrbo wayfair waymo waze wechat whatsapp wordle xfinity xiaomi zelle zillow
"""
RECENT_NAMES = _RECENT_NAMES.split()

_RECENT_PHRASES = """
    air fryer, amazon prime, apple pay, apple watch, bluetooth speaker, cash app, charging cable, disney plus,
    electric scooter, face mask, fire stick, fitness tracker, gaming chair, gaming laptop, gaming mouse, google docs,
    google drive, google maps, google pixel, google sheets, google translate, instant pot, ipad air, ipad mini,
    ipad pro, macbook air, macbook pro, mechanical keyboard, microsoft teams, nintendo switch, noise cancelling,
    oat milk, phone case, phone charger, power bank, prime video, ring light, robot vacuum, samsung galaxy,
    screen protector, smart tv, smart watch, standing desk, steam deck, uber eats, weighted blanket, wireless charger,
    wireless earbuds, yoga mat
"""
RECENT_PHRASES = [phrase.strip() for phrase in _RECENT_PHRASES.split(",")]

# Phrases of law, learning and cookery that English took whole. Many of their words look like slips.
_BORROWED_PHRASES = """
    a fortiori, a posteriori, a priori, ab initio, actus reus, ad hoc, ad hominem, ad infinitum, ad litem, ad nauseam,
    ad valorem, aglio e olio, al dente, al fresco, al pastor, alma mater, amicus curiae, amuse bouche, anno domini,
    annus horribilis, arroz con pollo, au contraire, au gratin, au jus, au pair, avant garde, baba ganoush, banh mi,
    beurre blanc, bon appetit, bon mot, bon vivant, bona fide, cacio e pepe, carne asada, carpe diem, carte blanche,
    casus belli, caveat emptor, ceteris paribus, chaise longue, chile relleno, chow mein, coq au vin, cordon bleu,
    corpus delicti, coup de grace, creme brulee, creme fraiche, cui bono, cul de sac, curriculum vitae, de facto,
    de jure, de minimis, de novo, de rigueur, deja vu, deus ex machina, dim sum, dolce vita, double entendre,
    duces tecum, dulce de leche, eau de parfum, eau de toilette, en banc, en masse, en route, en suite,
    esprit de corps, et cetera, ex ante, ex gratia, ex officio, ex parte, ex post facto, fait accompli, faux pas,
    femme fatale, feng shui, filet mignon, fleur de lis, foie gras, force majeure, forma pauperis, garam masala,
    habeas corpus, haute couture, hoi polloi, huevos rancheros, in absentia, in extremis, in limine, in loco parentis,
    in memoriam, in personam, in rem, in situ, in toto, in utero, in vitro, in vivo, inter alia, inter vivos,
    ipso facto, joie de vivre, jus soli, kung pao, laissez faire, lingua franca, lis pendens, lo mein, locum tenens,
    locus standi, lorem ipsum, magna cum laude, magnum opus, mea culpa, memento mori, mens rea, mise en place,
    modus operandi, modus vivendi, mutatis mutandis, nasi goreng, nolle prosequi, nolo contendere, nom de plume,
    non sequitur, nota bene, nunc pro tunc, obiter dicta, osso buco, pad thai, palak paneer, panna cotta, pari passu,
    pas de deux, pendente lite, per annum, per capita, per curiam, per diem, per se, per stirpes, persona non grata,
    pico de gallo, post hoc, post mortem, prima facie, prix fixe, pro bono, pro forma, pro hac vice, pro rata, pro se,
    pro tempore, quantum meruit, qui tam, quid pro quo, quo warranto, ratio decidendi, res gestae, res ipsa loquitur,
    res judicata, respondeat superior, rigor mortis, savoir faire, semper fidelis, sine die, sine qua non, sotto voce,
    sous chef, sous vide, stare decisis, status quo, sua sponte, sub judice, sui generis, summa cum laude, tabula rasa,
    tarte tatin, terra firma, tikka masala, tom yum, tour de force, tres leches, ultra vires, vice versa, viva voce,
    voir dire, vox populi
"""
BORROWED_PHRASES = [phrase.strip() for phrase in _BORROWED_PHRASES.split(",")]
