# The words by which tables are read. To add a language, add a line under each meaning.
# Phrases are parted by commas. Case, accents and punctuation do not matter, so "Groupe d'âge" is `groupe d âge`.
# A phrase may use `?` for an optional letter or (group), and `|` within a group for a choice.

keys: # headings of labels
  region:
    en: regions?, geo, geography, country, countries, area, province, location, territory, state, county, district, name,
      country or area, (ref|reference) area, geopolitical entity, geographic(al)? area, municipality, local authority, entity,
      stname, ctyname, counties, region subregion country or area
    fr: géographie, pays, territoire, nom, département, commune, canton
    es: país, provincias?, municipios?, comunidad(es)?( y ciudades)? autónomas?, entidad( federativa)?, departamento, comuna
    pt: região, unidade da federação, uf, estado, concelho, local( de residência)?, brasil e unidade da federação
    de: land, bundesland, bundesländer, kreise?, gemeinden?, gebiet, kanton, bezirk
    it: territorio, regione, paese, comune
    nl: regio( s)?, provincie, gemeente
    nordic: kommune?, län, fylke, område, landsdel, alue, kunta, maakunta, sveitarfélag
  origin:
    en: origin, from, orig, previous residence, (place|region|province|state|country) of origin
    other: origine, origen, procedencia, origem, herkunft(sland)?, von, herkomst, utflyttningslän, fraflytningsregion, lähtöalue
  destination:
    en: destination, to, dest, current residence, (place|region|province|state|country) of destination
    other: destino, ziel(land)?, nach, destinazione, bestemming, inflyttningslän, tilflytningsregion, tuloalue
  year:
    en: years?, periods?, time, date, yr, (census|reference|calendar) year, (time|reference) period, ref date
    fr: années?, période( de référence)?
    other: años?, periodo, fecha, anos?, jahre?, zeit, stichtag, anno, tempo, jaar, perioden, år, tid, vuosi, ár
  sex:
    en: sex, gender, sex of (the )?child
    other: sexe, genre, sexo, género, geschlecht, sesso, geslacht, kön, køn, kjønn, sukupuoli, kyn
  age:
    en: ages?( (groups?|range|band|class|start|years|in years|at death))?, age ?grp, agegroup, x, mother s age,
      age( group)? of (the )?mother
    fr: (groupe|classe|tranche)s? d âges?, âge (de la mère|révolu)
    es: edad(es)?( simple| de la madre)?, grupos? (quinquenal(es)? )?de edad(es)?
    pt: idade( da mãe)?, grupos? etários?, faixa etária, grupos? de idade
    de: alter( der mutter| in jahren)?, altersjahre?, altersgruppen?, altersklassen?, vollendetes alter
    it: età( della madre)?, class[ei] di età
    nl: leeftijd(sgroep|sklasse)?, leeftijd van de moeder
    nordic: ålder, moderns ålder, (moders|mors) alder, aldersgruppe, ikä(ryhmä)?, äidin ikä, aldur
  width: {en: "width, n"}
  flow: {en: flow, fr: flux}
  direction: {en: direction, fr: sens}
  scope: {en: scope}
  measure:
    en: measures?, indicators?, variable, concepts?, contents, series, statistic, information, indic de, demographic indicator
    other: mesure, indicateur, indicador, variável, indicatore, tipo dato, onderwerp, tabellinnehåll, statistikkvariabel, tiedot
  unit:
    en: units?, (combined )?unit (of )?measure, uom, scalar factor
    other: unité( de mesure)?, facteur scalaire, unidad(es)?, unidade( de medida)?, einheit, unità, eenheid, enhet, enhed, yksikkö
  multiplier: {en: "unit mult(iplier)?"}
  scenario:
    en: scenario, variant, projection( scenario)?, type of projection
    other: variante, escenario, cenário, scénario de projection
  code:
    en: codes?, iso ?[23]?( code)?, fips, geo ?id, geocode, dguid
    other: código, cod, codice, schlüssel, ags, kod, kode, koodi
  remark:
    en: notes?, footnotes?, comments?, remarks?, value footnotes
    other: notas?, anmerkungen, opmerkingen
  ignore: # these say nothing of what a value means
    en: flags?( and footnotes)?, (obs|observation|conf|confidentiality) (flag|status).*, status, symbols?, decimals, terminated,
      vector, coordinate, uom id, scalar id, (time )?freq(uency)?( of observation)?, dataflow, structure( id| name)?, action,
      last (update|updated|observed|modified).*, sources?( year| of data)?, reliability, (data )?extracted.*, release date, table,
      dataset, time horizon, universe, variable list, contact, copyright, published, sumlev, \d+ (merkmal|variable)( code| label)?,
      statisti(k|cs) (code|label), (zeit|time) (code|label), value q, index, id
    other: fuente, fonte, quelle, stand, bron, källa, kilde, lähde, tableau, tabla, tabela, (genesis )?tabelle, fréquence,
      date de diffusion, statut, symbole, terminé, décimales, vecteur, coordonnées?, identificateur.*

titles: # words that only number or introduce a table
  table:
    all: sheet, tables?, tab, data(set)?, part, feuil(le)?, tableau, hoja, tabla, cuadro, planilha, tabela, quadro, tabelle,
      foglio, tavola, blad, tabell?, ark, taul(ukko)?

imprints: # a line with one of these dates the file, not its figures
  imprint:
    all: copyright, extracted, exported, downloaded, retrieved, printed, published, released?, updated, revised, generated,
      extrait, mis à jour, actualizado, atualizado, erstellt, aktualisiert, aggiornato, gewijzigd, uppdaterad, oppdatert

qualifiers: # of a key's heading
  name: {all: "names?, labels?, nom, nombre, nome, naam, namn, navn, nimi, of residence"}
  code: {all: "codes?, id, código, codice, kod, kode"}

other_things: # headings that look like a key and are none
  heading:
    all: duration, durée, cohort, birth, born, naissance, nacimiento, nascimento,
      geburtsjahr, nascita, geboortejaar, födelseår, marriage, arrival, source, base, median
  person:
    all: fathers?, père, padre, pai, vaters?, vader, faderns, spouse, husband, partner, head, householder
  region:
    all: urbana?, urbano, urbain, rurale?

sexes:
  female:
    en: females?, wom[ae]n, fem
    fr: femmes?, féminin, sexe féminin
    es: mujer(es)?, femenin[oa]
    pt: mulher(es)?, feminin[oa]
    de: weiblich(es?)?, frau(en)?
    it: femmin[ae], femminile, donne
    nl: vrouw(en)?
    nordic: kvinn(a|or|e|er), kvinder?, naiset, nainen, konur
  male:
    en: males?, m[ae]n, boys?, masc
    fr: hommes?, masculin, garçons?, sexe masculin
    es: hombres?, var(ón|ones), masculin[oa], niños
    pt: home(m|ns), meninos
    de: mae?nnlich(es?)?, mae?nner, mann, jungen
    it: maschio?, maschile, uomini
    nl: mannen, jongens
    nordic: pojkar, mænd, mand, drenge, menn, gutter, miehet, mies, pojat, karlar
  girls:
    all: girls?, daughters?, filles?, niñas, meninas, mädchen, meisjes, flickor, piger, jenter, tytöt
  both:
    en: both( sexes)?, all (sexes|genders)
    other: (les )?deux sexes, ambos( os| los)? sexos, beide geschlechter, (totaal )?mannen en vrouwen, maschi e femmine,
      båda könen, begge kjønn, begge køn, män och kvinnor

totals:
  total:
    en: (grand |sub ?)?totals?, all, sum, tot
    other: totaux, tous, toutes, ensemble, tod[oa]s, insgesamt, gesamt, zusammen, alle, totale, tutti, totaal, totalt, samtliga,
      i alt, ialt, yhteensä, alls
  persons:
    all: persons?, people, personnes, personas, pessoas, personen, persone, personer, henkilöä

ages:
  years: # left out of an age's label
    en: ages?, aged, old, of, years?, yrs?, y, from
    other: de, d, ans?, años?, anos?, edad(es)?, idades?, jahren?, jahr, jährigen?, alter, von, anni, anno, età, da, di, jaar, år,
      vuotta, vuotiaat, v, ára, las, les, as, leeftijden, åldrar, aldre
  up_to_below: # the second age is not in the group
    all: to (under|less than), and under(?= \d), à moins, a menos, bis unter, tot(?! en met), till under
  to:
    all: to, through, à, até, bis, tot en met, t m, till?
  below:
    all: under, less than, younger than, below, lt, moins, menos, menor(es)?( que)?, unter, meno, jonger dan, alle(?= \d), yngre än
  or_less:
    all: (and|or) (under|younger|less), up to, le, (et|ou) moins, [yo] menos, ou menos, (und|oder) (jünger|weniger), fino a, e meno,
      of jonger, (eller|och|og) (yngre|under), hasta
  or_more:
    all: plus, (and|or) (over|older|above|more|up), ge, ov, (et|ou) plus, [yo] más, (e|ou) mais, (und|oder|u) (mehr|älter|darüber),
      ab, [eo] (più|oltre), (of|en) (ouder|meer), (eller|och|og) (äldre|eldre|ældre|mer|over|derover|däröver), og eldri, ja yli
  above: # the group starts where the others end
    all: over, more than, older than, gt, más, mais, über, oltre, ouder dan, yli, open( ended)?( age)?( class)?
  one: {all: "one, un, uno, um, einem, één, ett"}
  unknown:
    en: unk(nown)?, not (stated|known|specified|reported), unspecified, data not available, ns
    other: inconnu, non déclaré, no (consta|especificad[oa]), desconocid[oa], ignorad[oa], unbekannt, ohne angabe, non indicat[oa],
      onbekend, okänd, uppgift saknas, uoplyst, uoppgitt, ukjent, tuntematon

kinds_of_age:
  reached:
    all: age reached, age (at|on) (the )?end of (the )?year, age (at |on )?31 dec(ember)?, âge atteint, edad alcanzada,
      erreichtes alter, geburtsjahrmethode, leeftijd op 31 december, ålder vid årets slut, alder ved utgangen av året
  at_start:
    all: age (at|on) (the )?(start|beginning) of (the )?(year|period), âge au début
  completed:
    all: completed (years|age), age (at )?last birthday, at (time of )?death, âge révolu, vollendetes alter, años cumplidos

months:
  1: {all: "jan(uary|vier|uar|uari|eiro)?, enero, gennaio, tammikuuta"}
  2: {all: "fe[bv](ruary|rier|ruar|ruari|rero|ereiro|braio|r)?, helmikuuta"}
  3: {all: "mar(ch|s|zo|ço|z|ts)?, maart, mrz, maaliskuuta"}
  4: {all: "a[pvb]r(il|ile)?, huhtikuuta"}
  5: {all: "ma[yij]o?, maggio, mei, toukokuuta"}
  6: {all: "jun(e|i|io|ho)?, juin, giugno, kesäkuuta"}
  7: {all: "jul(y|i|io|ho)?, juil(let)?, luglio, heinäkuuta"}
  8: {all: "aug(ust|usti|ustus)?, août, agosto, elokuuta"}
  9: {all: "sep(t|tember|tembre|tiembre)?, set(embro|tembre), syyskuuta"}
  10: {all: "o[ck]t(ober|obre|ubre)?, outubro, ottobre, lokakuuta"}
  11: {all: "nov(ember|embre|iembre|embro)?, marraskuuta"}
  12: {all: "de[cz](ember|embre|embro)?, dicie?mbre, dicembre, desember, joulukuuta"}

days:
  start: {all: "(start|beginning) of (the )?year, jahresanfang"}
  middle: {all: "mid( ?year)?, (mean|average)(?= population), jahresmitte, mitad de año, medelfolkmängd"}
  end: {all: "end of (the )?year, year end, jahresende, fin d année, årets slut"}

measures:
  population:
    en: populations?, pop, popest(imate)?, erp, enumerated, inhabitants, residents
    other: effectifs?, población, habitantes, população, bevoe?lkerung(sstand|sstandes)?, einwohner, popolazione, residenti,
      bevolking, inwoners, (medel)?folkmängd, befolkning(en)?, folketal, folkemengde, väestö, väkiluku, mannfjöldi
  deaths:
    all: deaths?, décès, defunciones, muertes, óbitos, gestorbene, sterbefälle, morti, decessi, overledenen, sterfte, döda, døde,
      kuolleet, dánir
  exposure: {all: "exposures?( to risk)?, person years, exposition"}
  mx:
    all: (age specific )?(death|mortality) rates?, asdr, deathrate, taux de mortalité, tasas? de mortalidad,
      taxas?( específicas?| central)? de mortalidade, sterbe(ziffer|rate)n?, tass[oi] di mortalità, dödstal
  qx:
    all: probabilit(y|ies) of (dying|death), death probabilit(y|ies), probdeath, quotients? de mortalité, riesgo de muerte,
      probabilidades? de (muerte|morte), sterbewahrscheinlichkeit(en)?, probabilità di morte, sterftekans, dödsrisk(er)?
  lx:
    all: survivors, number left alive, survivants, supervivientes, sobreviventes, überlebende, sopravviventi, kvarlevande
  Lx: {all: "pylived, person years lived, población estacionaria, anni vissuti"}
  asfr:
    all: asfr, (age specific )?fertility( rates?)?, age specific birth rates?, (taux de )?fécondité, (tasas? de )?fecundidad,
      (taxas?( específicas?)? de )?fecundidade, geburtenziffern?, (tass[oi] di )?fecondità, fruktsamhetstal
  births:
    all: (live )?births, naissances( vivantes)?, nacimientos, nacidos( vivos)?, nascimentos, nascidos vivos, nados vivos,
      (lebend)?geborene, (lebend)?geburten, nati( vivi)?, (levend )?geboren(en| kinderen), geboorten, (levande )?födda, (levende ?)?fødte,
      (elävänä )?syntyneet, (lifandi )?fæddir
  share: {all: "share, pasfr"}
  tfr:
    all: tfr, total fertility( rates?)?, isf, (indice synthétique|indicateur conjoncturel) de fécondité,
      zusammengefasste geburtenziffer, tasa global de fecundidad, taxa de fecundidade total
  mean_age: {all: "mean age( of fertility| at childbearing)?"}
  modal_age: {all: modal age}
  variance: {all: variance}
  third_moment: {all: third moment}
  children_ever_born: {all: "(mean |average )?(children ever born|parity), m?ceb"}
  crude_birth_rate: {all: "(crude )?birth rates?, cbr, taux( brut)? de natalité, tasa( bruta)? de natalidad"}
  rate: {all: "(net )?undercoverage( rates?)?, (taux de )?sous dénombrement( net)?"}
  standard_error: {all: "standard error, se, erreur type"}
  migrants: {all: "migrants, movers, moves, migrantes, migraciones, wanderungen, flyttningar, flytninger"}
  migration_rate: {all: "migration rates?"}
  relative_fertility: {all: relative fertility}
  sex_ratio: {all: "sex ratio( at birth)?, srb"}
  unused:
    en: (population )?(change|growth|density), median( age)?, average( age)?, (life )?expectanc(y|ies), expectation of life, ratio,
      margin of error, moe, m e, lower, upper, confidence, crude( death)? rate, standardi[sz]ed, age adjusted, weight, proportion,
      distribution, still ?births, infant (deaths|mortality)( rates?)?, marriages, divorces, households, dwellings, lifexp
    other: âge (médian|moyen), espérance de vie, esperanza de vida, esperança de vida, expectativa de vida, lebenserwartung,
      speranza di vita, levensverwachting, medellivslängd, edad media(na)?, durchschnittsalter, densidade?, variación, variação,
      veränderung, totgeborene, folkökning

printed: # figures that are not read, but can check a reading
  ex:
    en: (life )?expectanc(y|ies), expectation of life, lifexp, (average )?(remaining|future) (life ?time|years of life)
    other: espérance de vie, esperanza de vida, esperança de vida, expectativa de vida, lebenserwartung, speranza di vita,
      levensverwachting, medellivslängd, middellevetid, forventet (gjenstående )?levetid, elinajanodote
  Tx: {all: "(total )?(number of )?(person )?years lived (above|beyond|after) age, total number of (life|person) years lived"}
  px:
    all: probabilit(y|ies) of surviv(al|ing), survival probabilit(y|ies), probsurv, probabilité de survie, überlebenswahrscheinlichkeit(en)?
  derived: # of such a figure
    all: margins? of error, moe, m e, lower, upper, confidence, ci, variance, change, difference, gap, healthy, health adjusted,
      disability free, marge d erreur, intervalle, intervalo, konfidenzintervall

directions: # the first that fits
  returning: {all: "return\\w*, de retour"}
  net_out: {all: "net (\\w+ )?emigra\\w*, émigration (\\w+ )?nette"}
  net: {all: "net(te|to)?, solde, saldo, \\w+saldo, netto\\w+"}
  in:
    all: imm?ig\w*, inmigra\w*, in ?migra\w*, arriv\w*, inflows?, entrants, zuzüge, zugezogene, invandr\w+, inn?d?vandr\w+
  out:
    all: emig\w*, out ?migra\w*, depart(ures?|s), outflows?, sortants, fortzüge, fortgezogene, u[td]vandr\w+

units:
  per: {all: "per, pour, por, je, pro, p, pr"}
  hundred: {all: "cent, ciento, cento"}
  thousand: {all: "thousands?, ths, mille, milliers, mil, miles, milhares, tausend, tsd, migliaia, duizend, tusen(tal)?, tusinde?"}
  hundreds: {all: "hundreds, centaines, centenas"}
  million: {all: "millions?, millones, milhões, millionen, milioni, miljoen"}
  per_cent: {all: "percent(ages?)?, pourcent(ages?)?, pct, pc, porcentajes?, percentagem, percentual[ei]?, prozent, procent, prosent"}
  number:
    all: values?, val, obs value, observation value, counts?, numbers?, no, nr, n, units?, valeurs?, nombre, unités?, valor(es)?, número,
      absolutos?, anzahl, wert, valore, numero, aantal, waarde, antal, antall, lukumäärä, per (person|woman), probability
  rate: {all: "rates?, taux, tasas?, taxas?, tass[oi], ziffer"}

fillers: # these may stand in a heading and change nothing
  filler:
    all: of, the, in, on, at, as, by, for, and, de, du, des, la, le, au, en, el, al, del, da, do, em, am, im, der, di, op, van, per, den,
      estimated?, estimates, estimations?, resident, usual, residente, size, both, sex, gender, sexe, genre, ages?, aged, years?,
      ans, jahren?, group, census, yr, d, l, five(?= year), single(?= year)

missing: # in place of a value
  missing:
    all: not (applicable|available), no data, suppressed, missing, unreliable, confidential, non disponible, no disponible

countries: # beside the names of ISO 3166, in all these languages
  BRN: {all: brunei}
  CIV: {all: ivory coast}
  COD: {all: "congo dem rep, dem(ocratic)? republic of (the )?congo, dr congo"}
  COG: {all: congo rep}
  CPV: {all: cape verde}
  DEU: {all: "de tot, germany including former gdr, germany until 1990 former territory of the frg"}
  EGY: {all: egypt arab rep}
  FSM: {all: "micronesia"}
  GBR: {all: united kingdom of great britain and northern ireland}
  HKG: {all: "china hong kong sar, hong kong sar( china)?"}
  KOR: {all: korea}
  MAC: {all: "china macao sar, macao sar( china)?"}
  MKD: {all: "(tfyr )?macedonia"}
  PRK: {all: "korea dem people s rep"}
  PSE: {all: "palestine, west bank and gaza"}
  RUS: {all: russia}
  SWZ: {all: swaziland}
  TUR: {all: turkey}
  TWN: {all: china taiwan province of china}
  XKX: {all: "xk, xkx, kosovo( under unsc res 1244)?"}
  YEM: {all: yemen rep}
