(ns seriatim.check
  "Runs the Java checker on a history held in memory. Needs no Jepsen.

  The events are streamed to the checker's own reader as EDN, so they mean exactly what they mean
  to `seriatim check`. Line n in a message is the history's nth event."
  (:require [clojure.edn :as edn])
  (:import (clojure.lang SeqEnumeration)
           (java.io ByteArrayInputStream SequenceInputStream)
           (java.nio.charset StandardCharsets)
           (java.time Duration)
           (seriatim.checker Anomaly Checker History HistoryReader HistoryReader$Order
                             MalformedHistoryException Model Operation Operation$Function
                             OutOfBudgetException Result Verdict)))

(set! *warn-on-reflection* true)

(defn- edn
  "Prints x whole, whatever the caller's printer settings."
  ^String [x]
  (binding [*print-length*         nil
            *print-level*          nil
            *print-meta*           false
            *print-dup*            false
            *print-readably*       true
            *print-namespace-maps* false]
    (pr-str x)))

(defn- reads-back? [x]
  (try (= x (edn/read-string (edn x)))
       (catch RuntimeException _ false)))

(defn- odd-part
  "The first part of x whose printing could change what it equals, as with an array, or nil."
  [x]
  (->> (tree-seq #(and (not (record? %)) (or (coll? %) (instance? java.util.List %))) seq x)
       (remove #(cond (record? %)         false
                      (ident? %)          (reads-back? %)
                      (tagged-literal? %) (nil? (odd-part (:form %)))
                      :else               (or (nil? %) (number? %) (string? %) (boolean? %) (char? %)
                                              (uuid? %) (inst? %) (coll? %)
                                              (instance? java.util.List %))))
       first))

(defn- plain
  "Returns x, or throws if it has an odd part."
  [x]
  (when-let [part (odd-part x)]
    (throw (ex-info (str "the " (.getName (class part)) " " (edn part) " is not plain EDN data")
                    {::bad-input true})))
  x)

(defn- as-map
  "An event as a map. A vector that the reader would take is left for it, if it is plain."
  [event {:keys [single-register?]}]
  (cond (map? event)              (into {} event)
        (not (sequential? event)) (throw (ex-info (str "the event " (edn event) " is not a map or a vector")
                                                  {::bad-input true}))
        (or single-register? (odd-part event)) (zipmap [:process :type :f :value :error] event)
        :else                     (vec event)))

(defn- printable
  "Leaves out the fields that are not plain data. Of an error it keeps the name that it begins with."
  [{:keys [error] :as event}]
  (into {} (remove odd-part)
        (cond-> (dissoc event :exception)
          (and (sequential? error) (odd-part error)) (update :error first)
          (and (map? error) (odd-part error))        (update :error #(into {} (remove odd-part) %)))))

(defn- name-register
  "Gives the event of a lone register a key, so that a value that is a pair is not taken for one."
  [{:keys [f type value] :as event}]
  (if (or (#{:txn "txn"} f)
          (not (or (contains? event :value) (#{:read :get} f)))
          (and (nil? value) (not= :invoke type) (not (#{:read :get nil} f)) (not (:call event))))
    event
    (assoc event :value [:register value])))

(defn- line
  "An event as a line of EDN. The value of a nemesis's event, or of any :info, can be anything."
  [{:keys [single-register?] :as opts} given]
  (let [event (as-map given opts)]
    (str (edn (cond (vector? event)              event
                    (= :nemesis (:process event)) (printable (select-keys event [:process :type :f]))
                    :else (do (when-not (= :info (:type event))
                                (plain (select-keys event [:process :key :value :result])))
                              (cond-> (printable event)
                                single-register? (-> (dissoc :key) name-register)))))
         "\n")))

(defn- reader
  ^HistoryReader [{:keys [initial unknown-initial? ignore-failures? order fields]}]
  (let [^HistoryReader named (reduce-kv (fn [^HistoryReader so-far field given]
                                          (.field so-far (name field) (subs (str (keyword given)) 1)))
                                        (.initial (History/reader) (edn initial))
                                        fields)]
    (cond-> named
      unknown-initial? (.unknownInitial)
      ignore-failures? (.ignoreFailuresOf (Operation$Function/values))
      order            (.order (if (= :time order) HistoryReader$Order/TIME HistoryReader$Order/FILE)))))

(defn- read-history
  ^History [opts events]
  (let [lines (map #(ByteArrayInputStream. (.getBytes ^String (line opts %) StandardCharsets/UTF_8))
                   events)]
    (.read (reader opts) (SequenceInputStream. (SeqEnumeration. (seq lines))) "history")))

(defn- anomaly [^Anomaly found]
  (cond-> {:name    (.name found)
           :summary (.summary found)
           :core    (mapv #(dec (.line ^Operation %)) (.core found))}
    (seq (.otherWrites found)) (assoc :other-writes (vec (.otherWrites found)))))

(defn- report [^History history ^Result result]
  (let [valid? ({Verdict/VALID true, Verdict/INVALID false, Verdict/UNKNOWN :unknown}
                (.verdict result))]
    (cond-> {:valid? valid?, :summary (.summary result)}
      (= :unknown valid?)       (assoc :cause (.get (.whyUnknown result)))
      (false? valid?)           (assoc :anomalies (mapv anomaly (.anomalies result)))
      (seq (.hints result))     (assoc :hints (vec (.hints result)))
      (seq (.warnings history)) (assoc :warnings (vec (.warnings history)))
      true                      (with-meta {:result result}))))

(defn options
  "Fills in the defaults, or throws IllegalArgumentException.

    :model             :sequential (the default), :linearizable or :logical-time
    :initial           What a register holds before it is written. Default nil.
    :unknown-initial?  True if each register starts with some value of its own.
    :ignore-failures?  True if no :fail is evidence, even of a missing key or a refused cas.
    :order             Where real time comes from: :file, the order of the events, or :time.
    :fields            The events' own names for fields, such as {:process :thread}.
    :single-register?  True if no :value names a register, even one that is a pair.
    :time-limit        Seconds for the search. Default 300."
  [opts]
  (let [defaults {:model :sequential, :initial nil, :single-register? false, :time-limit 300
                  :unknown-initial? false, :ignore-failures? false, :order nil, :fields {}}
        {:keys [model initial time-limit] :as opts} (merge defaults opts)
        refuse   (fn [& words] (throw (IllegalArgumentException. ^String (apply str words))))]
    (when-let [unknown (seq (remove #(contains? defaults %) (keys opts)))]
      (refuse "unknown option " (edn (first unknown)) "; the options are " (edn (keys defaults))))
    (when-not (#{:sequential :linearizable :logical-time} model)
      (refuse ":model must be :sequential, :linearizable or :logical-time, not " (edn model)))
    (when-not (and (number? time-limit) (pos? time-limit))
      (refuse ":time-limit must be a positive number of seconds, not " (edn time-limit)))
    (when-not (contains? #{nil :file :time} (:order opts))
      (refuse ":order must be :file or :time, not " (edn (:order opts))))
    (when (and (:unknown-initial? opts) (some? initial))
      (refuse "give either :initial or :unknown-initial?, not both"))
    (when-not (and (map? (:fields opts)) (every? (some-fn keyword? string?) (apply concat (:fields opts))))
      (refuse ":fields must be a map of names, not " (edn (:fields opts))))
    (try (plain initial)
         (catch clojure.lang.ExceptionInfo e (refuse ":initial: " (ex-message e))))
    (reader opts)
    opts))

(defn check
  "Checks a sequence of events; see `options`. Returns a map of

    :valid?     true, false or :unknown
    :summary    The verdict in a sentence
    :cause      If unknown, why. Events that are not a register history give unknown.
    :anomalies  If false, maps of :name, :summary and :core, the positions of the invocations at fault
    :hints      What else the verdict may mean, if anything. They name the flags of `seriatim check`.
    :warnings   What was odd about the events, if anything

  If the check ran, the map's metadata has the Java Result under :result."
  [opts events]
  (let [{:keys [model time-limit] :as opts} (options opts)
        checker (-> (Checker/of (if (= :linearizable model) Model/LINEARIZABLE Model/SEQUENTIAL))
                    (.timeLimit (Duration/ofMillis (long (min 1e15 (* 1000.0 time-limit))))))
        unknown (fn [e] {:valid? :unknown, :summary "Not checked.", :cause (ex-message e)})]
    (try
      (let [history (read-history opts events)]
        (report history (if (= :logical-time model)
                          (.checkLogicalTime checker history)
                          (.check checker history))))
      (catch MalformedHistoryException e (unknown e))
      (catch OutOfBudgetException e (unknown e))
      (catch clojure.lang.ExceptionInfo e
        (if (::bad-input (ex-data e)) (unknown e) (throw e))))))
