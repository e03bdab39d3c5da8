(ns seriatim.check-test
  (:require [clojure.test :refer [are deftest is testing]]
            [seriatim.check :as check]
            [seriatim.events :refer [history op stale-read store-buffering]])
  (:import (clojure.lang MapEntry)))

(set! *warn-on-reflection* true)

(defn- valid? [opts events]
  (:valid? (check/check opts events)))

(defrecord Event [process type f value])

(deftest models
  (are [expected model events] (= expected (valid? {:model model} events))
    true     :sequential   stale-read
    true     :logical-time stale-read
    false    :linearizable stale-read
    false    :sequential   store-buffering
    :unknown :logical-time store-buffering
    false    :logical-time (history (op 0 :write [:x 1] :lt [1 2]) (op 1 :read [:x nil] :lt [3 4]))))

(deftest forms-of-value
  (doseq [[form write read] [["one register" #(op 0 :write %) #(op 0 :read %)]
                             ["pairs" #(op 0 :write ["k \"é\"\n" %]) #(op 0 :read ["k \"é\"\n" %])]
                             ["tuples" #(op 0 :write (MapEntry. 7 %)) #(op 0 :read (MapEntry. 7 %))]
                             ["cas" #(op 0 :cas [nil %]) #(op 0 :read %)]
                             ["keyed cas" #(op 0 :cas [:x [nil %]]) #(op 0 :read [:x %])]
                             ["txns" #(op 0 :txn [[:w :x %]]) #(op 0 :txn [[:r :x %]])]]
          value [1 (int 1) :a "text" {:a/b #{1}} \a 1/3 (java.util.UUID. 1 2)]]
    (testing (str form " " value)
      (is (true? (valid? {} (history (write value) (read value)))))
      (is (false? (valid? {} (history (write value) (read nil))))))))

(deftest initial-value
  (let [events (history (op 0 :read 0) (op 0 :cas [0 1]))]
    (is (true? (valid? {:initial 0} events)))
    (is (false? (valid? {} events)))))

(deftest failures-are-evidence-if-they-say-what-they-saw
  (are [expected opts error] (= expected (valid? opts (history (op 0 :write [:x 1])
                                                                (op 0 :cas [:x [1 2]] :type :fail :error error))))
    false {}                       :precondition-failed
    false {}                       [:key-does-not-exist (Object.)]
    true  {:ignore-failures? true} :precondition-failed
    true  {}                       :timeout
    true  {}                       (Exception. "precondition failed")))

(deftest other-tools-events
  (let [stale [{:thread "b", :op :get, :result nil, :call 5, :return 6}
               {:thread "a", :op :put, :value 1, :call 1, :return 2}]]
    (is (= [[1 0]] (map :core (:anomalies (check/check {:model :linearizable} stale))))))
  (is (false? (valid? {} (history (op "ann" :write 1) (op "ann" :read nil)))))
  (is (false? (valid? {} [[0 :ok :write (tagged-literal 'a 1)] [0 :ok :read (tagged-literal 'b 1)]])))
  (is (true? (valid? {:fields {:process :who}} [{:who 0, :type :ok, :f :write, :value 1}])))
  (is (false? (valid? {:model :linearizable, :order :time} [[1 :ok :read nil 9] [0 :ok :write 1 2]])))
  (let [used (history (op 0 :read [:x 8]) (op 0 :read [:y 9]))]
    (is (re-find #"--unknown-initial" (first (:hints (check/check {} used)))))
    (is (true? (valid? {:unknown-initial? true} used)))))

(deftest a-lone-register-may-hold-pairs
  (let [opts {:single-register? true}]
    (is (true? (valid? opts (history (op 0 :write [1 2]) (op 0 :cas [[1 2] [3 4]]) (op 0 :read [3 4])))))
    (is (false? (valid? opts (assoc-in (history (op 0 :write [1 2]) (op 0 :write [3 4]) (op 0 :read [1 2]))
                                       [4 :value] nil))))))

(deftest records-and-the-nemesis
  (let [nemesis {:process :nemesis, :type :info, :f :kill, :value (Object.)}
        result  (check/check {} (map map->Event (cons nemesis store-buffering)))]
    (is (= [[1 3 5 7]] (map :core (:anomalies result))))))

(deftest printer-settings-change-nothing
  (binding [*print-length* 1, *print-level* 1, *print-readably* nil, *print-meta* true]
    (is (false? (valid? {} (history (op 0 :write ["a b" [1 2 3]]) (op 0 :read ["a b" [1 2 4]])))))))

(deftest bad-input-is-unknown-with-its-cause
  (are [cause events] (let [result (check/check {} events)]
                        (and (= :unknown (:valid? result)) (re-find cause (:cause result))))
    #"history:1: unknown :f :add" (op 0 :add 1)
    #"Elle"                       (op 0 :txn [[:w :x 1] [:w :y 1]])
    #"history:2: .*not match"     (op 0 :write 1 :value 2)
    #"not plain EDN"              (op 0 :write (byte-array 1))
    #"not plain EDN"              (op 0 :write [:x (keyword "a b")])
    #"not plain EDN"              (op 0 :write (->Event 1 2 3 4))
    #"not a map"                  [42]
    #"no :process"                [{:type :ok}]
    #"ok"                         (op 0 :write 1 :type :info)
    #"ok"                         []))

(deftest bad-options-are-refused
  (are [message opts] (thrown-with-msg? IllegalArgumentException message (check/options opts))
    #":model must be"      {:model :serializable}
    #"unknown option :mod" {:mod :linearizable}
    #":time-limit must be" {:time-limit 0}
    #":initial: "          {:initial (Object.)}))
