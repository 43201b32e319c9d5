"""The spellings that sound alike in each language, or so nearly alike that its writers mix them up.

Commas part the groups, and spaces the spellings of a group. `^` and `$` are the ends of a word. Accents and doubled
letters are not listed, since every language has those. The tables restate the rules of each orthography; nothing in
them is fitted.
"""

_LATIN_VOICING = "b p, d t, g k, v f, z s"
_CYRILLIC_VOICING = "б п, д т, г к, в ф, з с, ж ш"
_BORROWED = "ph f, th t, x ks, c k, w v, y i, qu kv"  # foreign spellings of loanwords
_MALAY = "f p v, z s j, sy s, kh k h, k q, e a, i e, o u, ai e, au o, ng n, ia iya, ua uwa, ah$ a$, k$ $, x ks, y i"

SOUNDS = {
    "ar": "ا أ إ آ, ء أ ؤ ئ, ة ه ت, ى ي, ى ا, ض ظ, ذ ز, ذ د, ذ ظ, ث س, ص س, ط ت, وا$ و$, اء$ ا$, ؤ و, ئ ي",
    "bg": f"а ъ, о у, е и, я е, й и, ьо йо, ия я, щ шт, стн сн, здн зн, тс ц, ът$ а$, ят$ я$, {_CYRILLIC_VOICING}",
    "bn": "ি ী, ু ূ, ই ঈ, উ ঊ, ন ণ, শ ষ স, জ য, র ড় ঢ়, ত ৎ, ং ঙ, ৃ ্র, ঋ রি, খ ক্ষ, ঁ ং, য় ই, ্য ্ব, চ ছ",
    "ca": "b v, s ss ç c z, g j, tg tj, ig tx, x ix, a e, o u, l·l ll l, ll y, ny ñ, ^h ^, qu c k, r$ $, d$ t$, g$ c$, "
    "b$ p$, mp m, nt$ n$, nv mb, i y",
    "cs": f"i y, í ý, ú ů, ě je, mě mně, h ch, ž š, ď ť, c ts ds, č tš, ije ie, ija ia, x ks, {_LATIN_VOICING}",
    "da": "e æ, o å, u o, i e, y ø, nd n, ld l, rd r, ds s, dt t, hv v, hj j, g j, g v, ej aj eg ig, øj øg, av ag af, "
    f"er$ re$ ere$ rer$ e$, rer re, ede$ et$, b p, d t, g k, c s, sj ti ch, {_BORROWED}",
    "de": "e ä, eu äu, ei ai, i ie ih, ie ieh, ah a, eh e, oh o, uh u, äh ä, öh ö, üh ü, s ss ß, f v ph, v w, k ck c, "
    "z tz ts, x ks, chs ks, d t dt, b p, g k, ig ich, sch sh ch, th t, y ü i, qu kw",
    "el": "ι η υ ει οι υι, ί ή ύ εί οί, ο ω, ό ώ, ε αι, έ αί, αυ αβ αφ, ευ εβ εφ, αύ άβ άφ, εύ έβ έφ, γγ γκ, ξ κσ, "
    "ψ πσ, σ ς, σμ ζμ, σβ ζβ, ϊ ι, γι ι, μπτ μτ",
    "es": "b v, s z c, sc c, x s, g j, ll y, y i, ^h ^, ah a, eh e, oh o, c qu k, cu qu, gü hu bu, nb mb, np mp, "
    "nv mb, cc x, ñ ni, ph f, th t",
    "fa": "ز ذ ض ظ, س ص ث, ت ط, ه ح, ق غ, ا آ ع أ, ی ئ ي, ک ك, خوا خا, و ؤ, ا$ ی$, ن$ اً$",
    "fi": "d t, b p, g k, f v, np mp, nk ng, ts z, ij i, uv u, ia ija, sh s, x ks, c k s, w v",
    "fil": "e i, o u, d r, p f, b v, k c, s z c, iy y, uw w, ts ch, dy j, sy sh, ks x, ng n",
    "fr": "é er ez ai ée, è ai ei ê, o au, au eau, an en, am em, in ain ein, im in, c ss s ç sc, ti ci si, s z, g j, "
    "ge j, c qu k, cq q, f ph, th t, ^h ^, i y, ill y, eu œu, gn ni, e$ $, s$ $, t$ $, s$ x$, d$ t$, ent$ e$, x cc",
    "he": "א ע ה, ט ת, כ ק, כ ח, ס ש, ב ו, ך כ, ך ח, ם מ, ן נ, ף פ, ץ צ, יי י, וו ו",
    "hi": "ि ी, ु ू, इ ई, उ ऊ, े ै, ो ौ, ए ऐ, ओ औ, ं ँ, ं न् म् ण् ङ् ञ्, श ष स, न ण, ब व, ड ड़, ढ ढ़, ड़ ढ़, ज ज़, फ फ़, "
    "क क़, ख ख़, ग ग़, ये ए, यी ई, यि इ, ृ ्र, ऋ रि, ा ॉ, ो ॉ, ें े, ैं ै, ों ो, ीं ी, ां ा, ूं ू, ट ठ, द ध, ब भ",
    "hu": "j ly, jj lj, ccs ts, cc tsz, c tz, ggy dj, tty tj, nny nj, ssz sz, ccs cs, ggy gy, tty ty, nny ny, lly ly, "
    f"sz z, zs s, sz s, nb mb, np mp, x ksz, ia ija, ió ijó, ch h, dzs gy, y i, w v, {_LATIN_VOICING}",
    "id": _MALAY,
    "is": "i y, í ý, ei ey, é je, hv kv, ng nk, ang áng, ung úng, ing íng, eng eing, öng aung, f v, fl bl, fn bn, "
    "ll dl rl, nn dn rn, x gs ks, gj g, kj k, ð þ d, ft pt, gt kt, g k, d t, b p, z s, æj æ, gi ji",
    "it": "cq q cc, qu cu, c ch k, g gh, cie ce, gie ge, gli li, gn ni, gni gn, sc sci, z s, z ts, zi ti, nb mb, "
    "np mp, ^h ^, b p, d t, c g, i j y, x ss, ct tt, ph f, th t",
    "lt": f"i y į, u ū ų, a ą, e ę ia, e ė, ė ie, o uo, ei iai, ž š, ia ija, j$ i$, {_LATIN_VOICING}",
    "lv": f"c ts ds, ž š, ia ija, o uo, v u, j i, šs š, x ks, {_LATIN_VOICING}",
    "mk": f"ј и, иј и, ќ к, ѓ г, љ л, њ нј, ѕ дз, џ ч, стн сн, шт ст, тс ц, {_CYRILLIC_VOICING}",
    "ms": _MALAY,
    "nb": "e æ, o å, o u, kj tj sj skj, ki kji, ski sji, hv v, hj j gj, nd n, ld l, rd r, dt t, ig$ i$, et$ e$, "
    f"ei eg ai, øy øg, gn ngn, g k, d t, c s, {_BORROWED}",
    "nl": "ei ij, au ou, auw au, ouw ou, d t dt, g ch, c k, c s, s z, f v, b p, i ie y, en$ e$, ens es, isch ies, "
    "lijk lik, x ks, qu kw, th t, ph f, sch sg, tie sie, oe ou",
    "pl": "ż rz, ż sz, rz sz, u ó, h ch, ą on om, ę en em, ą oł, ł u, ś si, ć ci, ź zi, ń ni, ji ii i, j i, c dz, "
    "dż cz, trz cz, dź ć, w f, b p, d t, g k, z s, x ks, v w, ck dzk",
    "pt": "s ss ç c sc, s z x, x ch, g j, e i, o u, l u, ão am, m n, lh li, nh ni, ^h ^, c qu k, ou o, ei e, r$ $, "
    "xc c",
    "ro": "â î, ș ş, ț ţ, ii i, ea ia, e ie, x cs gz, c k ch, s z, nb mb, np mp, oa ua, ul$ u$, ă a e, y i, w v",
    "ru": "о а, е и, е я, и я, и ы, е э, ё о, ь ъ, тся ться ца, тс ц, щ сч шч, ш щ, чн шн, чт шт, ого ово, его ево, "
    f"стн сн, здн зн, й и, ю у, шь ш, чь ч, жь ж, {_CYRILLIC_VOICING}",
    "sh": f"č ć, dž đ, đ dj, ije je, ij i, ts c, ds c, nb mb, h v, ž š, lj l, nj n, {_LATIN_VOICING}",
    "sk": f"i y, í ý, ä e, ô uo, ia ja, ie je, h ch, ž š, c ts dz, v u, ov ou, x ks, {_LATIN_VOICING}",
    "sl": f"l v u, lj l, nj n, ij i, ž š, č ć, er r, c ts, {_LATIN_VOICING}",
    "sv": "e ä, o å, o u, sj sk skj stj sch ch, tj k kj, j g gj hj lj dj, ck k, ng gn, x ks gs, ti si ssi, dt t, "
    f"gt kt, ig$ i$, rs sch, c s z, b p, {_BORROWED}",
    "ta": "ல ள ழ, ன ண ந, ர ற, ி ீ, ு ூ, ெ ே, ொ ோ, ச ஸ ஷ, ஜ ச, ஹ க, ை ய், எ ஏ, ஒ ஓ",
    "tr": "ğ y, ğ g, ğ v, ağ a, eğ e, iğ i, ığ ı, oğ o, uğ u, öğ ö, üğ ü, c ç j, d t, b p, g k, z s, nb mb, nl ll, "
    "k q, v w, ks x, ş sh, ç ch, a ı, e i, yor yo, ah a",
    "uk": "е и, и і, і ї, є е, о а, о у, г ґ х, ф хв, й і, у в, ться ця, шся сся, щ шч, стн сн, йо ьо, ся$ сь$, ы и, "
    f"э е, ъ ', 'я я, 'ю ю, 'є є, 'ї ї, {_CYRILLIC_VOICING}",
    "ur": "ز ذ ض ظ, س ص ث, ت ط, ہ ح ھ, ق ک, ا آ ع, ی ئ ے, ں ن, ہ$ ا$, ی ي, ک ك, ہ ه, خوا خا",
    "vi": "ch tr, s x, d gi r, ^l ^n, ^d ^v, c k q, ngh ng, gh g, i y, n$ ng$, n$ nh$, t$ c$, t$ ch$, iê i, ươ ư",
}
