"""Every word that the readers know. To teach them another, add it here.

An entry runs through English, Chinese, German, French, Spanish, Portuguese, Turkish, Indonesian, Korean, Russian,
Japanese, Polish, Vietnamese, Italian and Thai. The words beyond English are model-written.
Phrases are separated by commas. Case, accents and punctuation do not matter, and `*` stands for any letters.
A phrase has no digits.
"""

# Phrases that mean something else than their words would. They are looked for after the first entry of `ROLES`.
IDIOMS = {
    "predecessors": "depends on the following, follow the following, follows the following, debe seguir",
    "time": """
        time after, time before, previous time, prev time, with allowance*, incl allowance*, including allowance*,
        含宽放, zeit vorher, tiempo anterior, tempo anterior, onceki sure*, sonraki sure*,
        waktu sebelum*, waktu sesudah*, dengan kelonggaran, thoi gian truoc, thoi gian sau""",
    "other": "allowance*, 宽放, kelonggaran",
}

# A header gets the first role of which it contains a phrase: "Task time" is a time, and "Station No." a station.
ROLES = {
    "other": """
        number of, no of, count, cumul*, accum*, start time, end time, finish*, idle, slack, station time, date,
        positional, rpw, rank, wait*, remaining, cost*, price, rating, deviation, variance, per hour, std dev*, stdev,
        per hr, pcs hr, pcs hour, uph,
        num pred*s, num succ*s, num follow*s, n pred*s, n succ*s, total pred*, total succ*, total follow*,
        precedence level, dependency type, predecessor type, next station, next workstation,
        previous station, previous workstation, prev station,
        数量, 个数, 人数, 累计, 累积, 开始时间, 结束时间, 空闲, 工位时间, 日期, 位置权,
        成本, 单价, 工价, 评比, 产量,
        anzahl, kumul*, startzeit, endzeit, leerzeit, wartezeit, stationszeit, datum, *kosten, leistungsgrad,
        nombre de predecesseurs, nombre de successeurs, temps mort, cout, quantite, effectif, ecart type,
        cantidad, acumul*, ocioso, tiempo muerto, fecha, peso, suplemento*, numero de predec*s, numero de suces*s,
        quantidade, custo, folga,
        sayisi, adet, birikimli, bos zaman, bos sure, maliyet, tarih,
        jumlah, menganggur, biaya, tanggal, bobot,
        수량, 인원, 누적, 유휴, 시작시간, 종료시간, 비용, 날짜, 여유율,
        количество, кол во, стоимость, дата, 人数, 単価, ilosc, liczba, koszt*, so luong, chi phi, quantita, จำนวน""",
    "successors": """
        success*, succ, succs, follower*, followed by, following, next, precedes, succeed*, subsequent*,
        *successor*, that must follow, that follow*, sucs,
        紧后, 后续, 后继, 后置, 后道, 下道, 后工序, 下一工序, 下工序, 后序, 緊後, 後續,
        *nachfolg*, folgevorgang,
        suivant*, posterieur*, posteriorite*,
        sucesor*, siguiente*, posterior*, precede a,
        sucessor*, seguinte*, subsequente*,
        ardil*, sonraki, izleyen,
        pengikut, penerus, sesudah*, berikut*, selanjutnya,
        후행, 후속, 직후, 후공정, 다음작업, 다음공정,
        последующ*, следующ*, 後続, 後工程, 次工程, nastepn*, viec sau, doan sau, tiep theo, seguent*, ถัดไป, ตามหลัง""",
    "predecessors": """
        predec*, predes*, preced*, pred, preds, prec, depend*, prereq*, pre requisite*, follows, must follow, after,
        previous, prev, prior, requires, deps, blocked by, done before, *predecessor*, predc*,
        紧前, 前置, 先行, 前序, 前道, 前驱, 先决, 前工序, 上一工序, 上工序, 上道, 前项, 优先关系, 緊前,
        *vorganger*, vorgaenger*, vorrang*, vorher*, voraussetzung*, abhangig*, folgt auf,
        anterior*, anterieur*, anteced*, prealable*,
        previa*, previo*, requisito*, sigue a, despues de,
        antecess*,
        oncul*, oncel*, onceki,
        pendahulu*, mendahului, didahului, sebelum*, prasyarat, preseden*,
        선행, 직전, 앞공정, 이전작업, 이전공정, 전공정,
        предшеств*, предыдущ*, после, 前工程, 前作業, poprzed*, truoc, ก่อนหน้า, งานก่อน, ทำก่อน""",
    "cycle": """
        cycle time, cycletime, cycle, takt*, takt time, tact time, target cycle time, ct, c t,
        节拍, 周期, 節拍,
        zykluszeit,
        temps de cycle,
        tiempo de ciclo, ciclo,
        tempo de ciclo,
        cevrim*,
        siklus,
        사이클, 주기, 택트,
        такт*, время цикла, タクト, サイクル, czas cyklu, nhip, chu ky, รอบเวลา""",
    "time": """
        time, times, *tasktime, proc*time, st*dtime, op*time, duration*, dur, smv, sam, s m v, s a m, work content,
        standard min*, std min*,
        时间, 工时, 时长, 耗时, 用时, 工期, 秒数, 時間, 工時,
        *zeit, *zeiten, *dauer,
        temps, duree*,
        tiempo*, duracion,
        tempo, tempos, duracao,
        sure, suresi, sureler*, zaman*,
        waktu, durasi, lama,
        시간, 공수, 소요,
        время, времени, длительность, продолжительность, трудоемкость, 工数, タイム, czas*, thoi gian, durata, เวลา""",
    "station": """
        *station, *stations, ws, stn, workplace, work center, work centre,
        工位, 工作站, 工站, 站位, 工作地, 站号, 站别,
        stationsn*, arbeitsplatz*,
        poste, postes,
        estacion*, puesto,
        estacao, posto,
        *istasyon*,
        stasiun,
        작업장, 스테이션, 작업대,
        станци*, рабочее место, пост, ステーション, stanowisk*, stacja, tram, *stazion*, สถานี""",
    "unit": """
        unit, units, uom, 单位, *einheit, unite, unidad, unidade, birim, birimi, satuan, 단위, ед изм, единица, 単位,
        jednostka, don vi, unita, หน่วย""",
    "aside": """
        machine*, tool*, operator*, worker*, remark*, note, notes, comment*, part, parts, qty, quantity, type, line,
        设备, 工具, 备注, 人员, 零件,
        maschine*, werkzeug*, bemerkung*, werker, menge,
        outil*, remarque*, operateur*,
        maquina*, herramienta*, operario*, observacion*,
        ferramenta*, operador*, observac*,
        makine*, makina*,
        mesin, alat, catatan,
        설비, 비고, 작업자,
        оборудование, станок, инструмент*, примечани*, исполнитель, 設備, 機械, 備考, 作業者, maszyn*, narzedzi*,
        uwagi, loai may, may moc, thiet bi, ghi chu, macchin*, attrezz*, เครื่องจักร, หมายเหตุ""",
    "product": """
        product, 产品, produkt*, produit, producto, produto, urun, produk, 제품, изделие, 製品, san pham, prodotto""",
    "name": """
        name, *taskname, description, desc, title, label, detail*,
        名称, 内容, 描述, 说明, 名稱, 內容, 工序名, 作业名,
        *bezeichnung, *beschreibung, benennung, kurztext, *sname, *inhalt,
        nom, libelle, designation, intitule,
        nombre, descripcion, denominacion,
        nome, descricao,
        ad, adi, isim, tanim*, aciklama*,
        nama, deskripsi, uraian, keterangan,
        작업명, 공정명, 이름, 명칭, 내용, 설명,
        наименование, название, описание, содержание, 作業名, 工程名, 名前, nazwa, opis, ten, mo ta, noi dung,
        descrizione, ชื่อ, รายละเอียด""",
    "sequence": """
        seq, sequence, sl, sr, s no, sn, s n, serial, row, index, order, pos,
        序号, 顺序, 序號,
        lfd, reihenfolge,
        ordre,
        orden, secuencia,
        ordem, sequencia,
        sira,
        urut*,
        순번, 순서, 연번,
        п п, 順番, 順序, lp, l p, kolejnosc, stt, thu tu, ordine, ลำดับ""",
    "id": """
        id, taskid, code, no, nr, num, number, ref, key, identifier, symbol,
        编号, 代号, 代码, 编码, 工序号, 作业号, 任务号, 編號, 代號,
        *nummer, *snr, kennung, kurzel,
        numero, identifiant, repere, reference,
        codigo, clave, cod, nro,
        identificador,
        kod, kodu, numara*,
        kode, nomor,
        번호, 코드, 기호,
        номер, код, шифр, 番号, コード, 記号, numer, ma, codice, รหัส, หมายเลข""",
    "task": """
        task*, operation*, op, ops, element*, activit*, job, step, process, work, item, node,
        作业, 工序, 任务, 元素, 工步, 活动, 工作, 操作, 要素, 作業, 任務,
        *vorgang, vorgange, arbeitsgang, *schritt, *aufgabe, tatigkeit, arbeitselement, avo, verrichtung,
        tache*, etape,
        tarea*, operacion*, actividad*, paso, proceso,
        tarefa*, operacao, operacoes, atividade*, etapa, processo,
        gorev*, is, islem*, operasyon*, faaliyet*, eleman*, aktivite,
        tugas, elemen, operasi, aktivitas, kegiatan, pekerjaan, proses,
        작업, 공정, 과업, 활동,
        операци*, задач*, работа, работы, переход, 工程, タスク, czynnos*, operacj*, zadani*, cong doan, cong viec,
        nguyen cong, operazion*, attivita, fase, compito, งาน, ขั้นตอน""",
}

# Headers of a project plan's outline: those that declare one, a level of anything, and a mark on its summary rows.
OUTLINE = """
    outline*, wbs, 大纲, gliederung*, psp, hierarchi*, esquema, edt, estrutura de topicos, anahat, kerangka, 개요"""
LEVEL = """
    level, lvl, outlinelevel, 级别, 层级, ebene, gliederungsebene, niveau, nivel, seviye*, duzey*, tingkat,
    수준, 레벨"""
SUMMARY = (
    "summary, is summary, summary task, 摘要, sammelvorgang, recapitulati*, resumen, resumo, ozet, ringkasan, 요약"
)
YES = "yes, y, true, x, 是, ja, oui, si, sim, evet, ya, 예"

# Headers that count only when they are the whole header.
WHOLE_HEADERS = {
    "time": "t, ti, tj, t i, te, tk, st, s t, tmu, ts, tp, wb, wn, tek, 手作業, 自動送り, 歩行",
    "id": "n, i, j",
    "predecessors": "ip, pre, succeeds, successor of, is successor of, successor to, nachfolger von",
    "successors": """
        must precede, predecessor of, is predecessor of, predecessor to, done before, must be done before, prior to,
        vorganger von""",
    "aside": f"{LEVEL}, outline level",
}

# Headers that people put over predecessors and over successors alike.
EITHER_WAY = """
    precedence*, precedance*, prec, precede, precedes, following, dependents, dependent task*, done before,
    predecessor of, successor of, 优先关系, vorrang*, precedencia*, debe seguir, oncelik*, mendahului"""

# Names of a sheet of precedences, beside the words for predecessors and successors, and of one with other pairs.
ARCS = """
    arc, arcs, edge*, link*, relation*, pair*, graph, network, order, sequence, 关系, 顺序, kanten, beziehung*, arcos,
    relacion*, relac*, iliski*, hubungan, relasi, 관계"""
RULES = """
    incompatib*, compatib*, zoning, zone*, apart, together, conflict*, exclu*, same station, 互斥, 冲突, unvertraglich*,
    uyumsuz*"""

# A header with one of these belongs to one product of several.
MODEL = "model*, product, line, variant*, 型号, 产品, produkt*, produit, producto, produto, urun, produk, 모델, 제품"

# What sets apart the columns that share one list: "First predecessor", "2nd predecessor".
ORDINALS = "first, second, third, fourth, fifth, st, nd, rd, th"

# What programs call a column that has no header, before its number.
UNTITLED = "unnamed, column, col, field, 列, spalte, colonne, columna, coluna, sutun, kolom, 열"

# Times that are only a part of a task's, and times that are not a task's at all.
PART_TIMES = """
    setup, set up, changeover, walk*, machine, down, lead, queue, cure, curing, drying, cooling,
    准备, 换型, 机器, 设备, rust*, maschine*, reglage, preparacion,
    preparacao, hazirlik, mesin, 준비, 설비"""
SHIFT_TIMES = """
    shift*, available, working, daily, break*, day, week, 班次, 每班, 可用, 每天, schicht*, verfugbar*, disponible,
    quotidien*, turno, jornada, disponivel, vardiya*, tersedia, 가용, 근무"""

# A time that runs by itself, and a station that is not the one at which a task is done today.
MACHINE = """
    machine*, machining, auto, automatic, m c, mc, 机器, 设备, 自动, maschine*, maquina, makine, mesin, 설비, 기계,
    자동, машин*, 機械, 自動, maszyn*, may, macchina, เครื่องจักร"""
WISHED = """
    prefer*, propos*, suggest*, recommend*, target, desired, wish*, allowed, eligible, possible, required, fixed,
    earliest, latest, min, max, new, future, 建议, 目标, 首选, bevorzugt*, wunsch*, soll, souhait*, sugerid*, onerilen,
    usulan, 희망, предпочт*, 希望, de xuat"""

# A column for each of these can hold the times of that one's tasks.
WORKPLACES = "operator*, worker*, op, oper, st, 工人, werker, operateur, operario, operador, оператор, 作業者"

# The label of a row that gives each model's share of the output.
SHARE = """
    share*, mix, model mix, product mix, model share*, mix ratio, ratio, demand, daily demand, volume, 比例, 占比, 需求,
    anteil*, demanda, proporcion, oran, 비율, доля, 比率, udzial, ty le, quota, สัดส่วน"""

# Columns of a skill matrix: who it is, and how fast they work at anything.
PERSON = """
    name, operator*, worker*, employee*, person, people, staff, 姓名, 员工, mitarbeiter*, werker, nom, operateur*,
    nombre, operari*, nome, operador*, isim, nama, 이름, 작업자,
    фио, имя, сотрудник, 氏名, 作業者, pracownik, ten, ชื่อ"""
SPEED = """
    speed, pace, efficiency, performance, rating, 效率, 速度, leistung*, vitesse, allure, velocidad*, eficiencia, hiz,
    kecepatan, 속도, скорость, wydajnosc, toc do, hieu suat, velocita, ความเร็ว"""

# What a time can be given for: "min/pc", "Zeit je 100 Stück".
PIECES = """
    unit, units, pc, pcs, piece*, pce*, part, parts, item*, ea, each, garment*, pair*, 件, 个, 台, 只, stuck, stk, st,
    teile, unite*, unidad*, und, ud, uds, pieza*, pza*, peca*, adet, buah, 개"""

# Words for the cycle time that a bare number can also count: "Cycle 2".
COUNTED = "cycle, takt, ciclo, cevrim, siklus"

# The two columns of a sheet of pairs.
FROM = """
    from, source, before, first, i, tail, 从, 起点, 前,
    von, de, desde, origen, origem, avant, once, dari, 시작, 부터,
    от, из, od, tu, da, จาก"""
TO = """
    to, target, after, then, j, head, 到, 终点, 后, nach, zu,
    bis, a, vers, apres, hasta, destino, para, sonra, ke, 끝, 까지,
    до, к, do, den, ถึง"""

CURRENT = """
    current, today, existing, 当前, 现, 目前, aktuell*,
    ist, actuel*, actual, atual, mevcut, saat ini, sekarang, 현재,
    текущ*, 現, obecn*, hien tai, attual*, ปัจจุบัน"""

NONE = """
    none, no, nil, null, na, n a, nan, nothing, start, end, no pred*, no preced*, no succ*, no dep*, first task,
    not applicable,
    无, 没有, 無, 空, 开始, 结束, なし,
    kein, keine, keiner, ohne, ende,
    aucun, aucune, neant, rien, sans, debut,
    ninguno, ninguna, nada, no hay, no tiene, no aplica, inicio, fin, sin pre*,
    nenhum, nenhuma, nao ha, nao tem, nao possui, fim, sem pre*,
    yok, yoktur,
    tidak ada, tanpa,
    없음, 해당없음, 무,
    нет, 無し, brak, khong, khong co, nessuno, nessuna, ไม่มี"""

AND = "and, 和, 及, 与, und, et, y, e, ve, dan, 및, и, oraz, và, และ"

# Columns that say how often a task is done for each unit.
FREQUENCY = """
    frequency, freq, repetitions, 频次, 频率, 次数, haufigkeit, haeufigkeit, frequence, frecuencia, frequencia,
    siklik, frekans, frekuensi, 빈도, 횟수, take rate, option rate, usage rate, occurrence*, 选装率, einbaurate"""
QUANTITY = """
    qty, quantity, count, 数量, menge, anzahl, quantite, cantidad, quantidade, adet, jumlah, 수량, количество, кол во,
    ilosc, so luong, quantita, จำนวน"""

TOTAL = """
    total, totals, totale, totales, totaux, subtotal, sum, ttl, Σ,
    合计, 总计, 小计, 共计, 总和, 总时间, 总工时, 总时长, 总作业时间, 合計, 總計,
    *summe, gesamt, gesamtzeit, gesamtdauer, insgesamt,
    somme,
    suma,
    soma,
    toplam, toplami,
    jumlah,
    합계, 총계, 총합, 소계, 총시간, 총작업시간,
    итого, всего, сумма, 小計, razem, ogolem, tong, tong cong, totali, รวม, เวลารวม, รวมเวลา"""

# What else the label of a total can hold, beside words for time: "Grand total", "Sum of task times".
TOTAL_FILLERS = """
    grand, sub, of, all, the, task*, work, content, standard, std, cycle, assembly, process*, operation*,
    de, des, del, general, geral, genel, estandar, padrao, baku, islem, standart"""

SUBTOTAL = "sub, subtotal, 小计, zwischen*, sous, parcial, ara, 소계"

NOTE = """
    note, notes, source, remark*, 注, 来源, hinweis*, quelle, anmerkung*,
    remarque*, nota, notas, fuente, fonte, kaynak, catatan, sumber, 비고, 출처,
    примечани*, источник, uwaga, zrodlo, ghi chu, หมายเหตุ"""

# Labels of the figures that people work out under a table.
FIGURES = """
    average, mean, max, maximum, min, minimum, efficiency, demand, output, stations, workstations, operators,
    available time, idle time, stations needed, stations required, number of stations, number of workstations,
    min* stations, min* number of *stations, daily demand, daily output, balance delay, line efficiency,
    bottleneck, bottleneck time, balance rate, balance efficiency, output per *, uph, manpower, n* of operators,
    normal time, basic time, standard time, std time, allowance*,
    瓶颈, 瓶颈时间, 标准工时, 宽放*,
    平均, 最大, 最小, 平衡率, 效率, 产量, 需求, 工位数, mittelwert, durchschnitt, stationen, moyenne, effectif,
    promedio, demanda, eficiencia, media, ortalama, verimlilik, rata rata, efisiensi, 평균, 효율, 계,
    среднее, srednia, trung binh, เฉลี่ย"""

UNITS = {
    "s": """
        s, sec, secs, second*, 秒, 秒钟, 秒数, sek, sekund*, seg, segs, segundo*, sn, saniye, detik, dtk, det, 초, с,
        сек, секунд*, giay, วินาที""",
    "min": """
        min, mins, minut*, mn, 分, 分钟, 分鐘, dk, dak, dakika, menit, mnt, 분, мин, минут*, phut, นาที, smv, sam""",
    "h": """
        h, hr, hrs, hour*, 小时, 小時, 时, std, stunde*, heure*, hora, horas, saat, sa, jam, 시간, ч, час, часы, часах,
        godz*, gio, ore, ชั่วโมง""",
    "ms": "ms, msec, millisec*, millisek*, 毫秒",
    "cmin": "cmin, centimin*, cmn",
    "dmh": "dmh",
    "tmu": "tmu",
    "days": """
        day, days, week, weeks, 天, 周, tag, tage, wochen, jour, jours, semaines, dia, dias, semanas, gun, hafta, hari,
        minggu, 일""",
}
